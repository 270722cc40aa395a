package golly_test

import (
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/internal/format/statefile"
	"github.com/epigpu/epigpu/internal/models"
	"github.com/epigpu/epigpu/internal/state/planes"
	"github.com/epigpu/epigpu/internal/testkit"
)

type place struct{ x, y int }

// A universe holds the cells that are not 0, by Golly's coordinates.
type universe map[place]int

// bgolly runs a pattern. It asks for the result as a macrocell file, which alone says where the cells are.
func bgolly(t *testing.T, path string, steps int) universe {
	end := filepath.Join(filepath.Dir(path), "end.mc")
	printed, err := exec.Command("bgolly", "-a", "Generations", "-m", strconv.Itoa(steps), "-o", end, path).CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %s", err, printed)
	}
	content, err := os.ReadFile(end)
	testkit.OK(t, err)

	// A square of side 2^level names its quarters by their lines, or at level 1 by their states.
	type square struct {
		level    int
		quarters [4]int
	}
	squares := []square{{}}
	for line := range strings.Lines(string(content)) {
		var s square
		q := &s.quarters
		if _, err := fmt.Sscan(line, &s.level, &q[0], &q[1], &q[2], &q[3]); err == nil {
			squares = append(squares, s)
		}
	}
	cells := universe{}
	var visit func(s square, corner place)
	visit = func(s square, corner place) {
		for i, quarter := range s.quarters {
			half := 1 << s.level / 2
			at := place{corner.x + i%2*half, corner.y + i/2*half}
			if quarter != 0 && s.level == 1 {
				cells[at] = quarter
			} else if quarter != 0 {
				visit(squares[quarter], at)
			}
		}
	}
	root := squares[len(squares)-1]
	half := 1 << root.level / 2
	visit(root, place{-half, 1 - half})
	return cells
}

// inGolly gives the cells of a lattice Golly's coordinates, whose origin is the middle.
func inGolly(g *planes.Grid) universe {
	cells := universe{}
	for y := range g.Height {
		for x := range g.Width {
			if state := g.At(x, y); state != 0 {
				cells[place{x - g.Width/2, y - g.Height/2}] = int(state)
			}
		}
	}
	return cells
}

// aligned moves the cells up to 0 along the infinite sides, where a position means nothing.
func (u universe) aligned(across, down bool) universe {
	least := place{1 << 30, 1 << 30}
	for at := range u {
		least = place{min(least.x, at.x), min(least.y, at.y)}
	}
	moved := universe{}
	for at, state := range u {
		if across {
			at.x -= least.x
		}
		if down {
			at.y -= least.y
		}
		moved[at] = state
	}
	return moved
}

var immuneSteps = rapid.SampledFrom([]int{0, 0, 1, 2, 3, 6, 30, 254})

func drawRule(r *rapid.T, states int) string {
	spelling := rapid.SampledFrom([]string{"/%s/%d%s", "B%s/S/%d%s", "S/B%s/%d%s", "B%s//%d%s"}).Draw(r, "spelling")
	if rapid.Bool().Draw(r, "moore") {
		return fmt.Sprintf(spelling, "12345678", states, "")
	}
	return fmt.Sprintf(spelling, "1234", states, "V")
}

func drawCells(r *rapid.T, width, height, states int) string {
	var rows []string
	for range height {
		row := ""
		for range width {
			state := rapid.OneOf(rapid.IntRange(0, 1), rapid.IntRange(0, states-1)).Draw(r, "state")
			if state > 24 {
				row += string(rune('p' + (state-25)/24))
			}
			row += string(".ABCDEFGHIJKLMNOPQRSTUVWX"[min(state, (state+23)%24+1)])
		}
		rows = append(rows, row)
	}
	rowEnd := rapid.SampledFrom([]string{"$", "$\n", "$\n#C a remark: 3A!\n", "$\r\n"}).Draw(r, "row end")
	return strings.Join(rows, rowEnd) + rapid.SampledFrom([]string{"!", "!\n2A", "\n"}).Draw(r, "end")
}

func TestLoadedPatternsRunAsInGolly(t *testing.T) {
	testkit.Tools(t, "bgolly")
	testkit.Seeded(t)
	rapid.Check(t, func(r *rapid.T) {
		states := immuneSteps.Draw(r, "g") + 2
		side := rapid.OneOf(rapid.IntRange(1, 12), rapid.IntRange(0, 3), rapid.IntRange(60, 70))
		gridWidth := side.Draw(r, "grid width")
		gridHeight := side.Draw(r, "grid height")
		rule := drawRule(r, states)
		switch topology := rapid.SampledFrom([]string{"T", "P", "T", "P", ""}).Draw(r, "topology"); {
		case topology == "":
			gridWidth, gridHeight = 0, 0
		case gridWidth == gridHeight:
			rule += fmt.Sprintf(":%s%d", topology, gridWidth)
		default:
			rule += fmt.Sprintf(":%s%d,%d", topology, gridWidth, gridHeight)
		}
		if rapid.Bool().Draw(r, "lower case") {
			rule = strings.ToLower(rule)
		}

		// The pattern may be larger than its grid, and its header may be wrong.
		width := rapid.IntRange(1, 7).Draw(r, "width")
		height := rapid.IntRange(1, 7).Draw(r, "height")
		box := rapid.SampledFrom([]place{{width, height}, {width, height}, {0, 0}, {width, 99}}).Draw(r, "box")
		position := ""
		if rapid.Bool().Draw(r, "positioned") {
			left := rapid.IntRange(0, max(gridWidth-width, 0)).Draw(r, "left")
			top := rapid.IntRange(0, max(gridHeight-height, 0)).Draw(r, "top")
			position = rapid.SampledFrom([]string{"", "", "#N a name\n"}).Draw(r, "before") +
				fmt.Sprintf("#CXRLE Pos=%d,%d\n", left-gridWidth/2, top-gridHeight/2)
		}
		content := fmt.Sprintf("%sx = %d, y = %d, rule = %s\n%s", position, box.x, box.y, rule, drawCells(r, width, height, states))
		path := testkit.File(t, "start.rle", content)

		steps := rapid.IntRange(0, 20).Draw(r, "steps")
		p := testkit.Plan(t, fmt.Sprint("gh steps=", steps), "load="+path)
		cells := testkit.FinalCells(t, cpu.Reference(), p)
		ours := inGolly(cells).aligned(gridWidth == 0, gridHeight == 0)
		theirs := bgolly(t, path, steps).aligned(gridWidth == 0, gridHeight == 0)
		if !maps.Equal(ours, theirs) {
			r.Fatalf("%s\nours   %v\ntheirs %v", content, ours, theirs)
		}

		// A checkpoint plans again, from the keys that the pattern has filled in.
		again, err := models.Plan(p.Scenario)
		testkit.OK(t, err)
		if !maps.Equal(inGolly(testkit.FinalCells(t, cpu.Reference(), again)), inGolly(cells)) {
			r.Fatalf("%s\nruns otherwise when it is planned again", content)
		}
	})
}

func TestSavedPatternsRunTheSameInGolly(t *testing.T) {
	testkit.Tools(t, "bgolly")
	testkit.Seeded(t)
	rapid.Check(t, func(r *rapid.T) {
		side := rapid.OneOf(rapid.IntRange(1, 3), rapid.IntRange(1, 70))
		keys := fmt.Sprintf("gh infectious-steps=1 immune-steps=%d size=%dx%d neighborhood=%s boundary=%s seed=%d %s ",
			immuneSteps.Draw(r, "g"), side.Draw(r, "width"), side.Draw(r, "height"),
			rapid.SampledFrom([]string{"moore", "von-neumann"}).Draw(r, "neighborhood"),
			rapid.SampledFrom([]string{"wrap", "closed"}).Draw(r, "boundary"), rapid.IntRange(0, 99).Draw(r, "seed"),
			rapid.SampledFrom([]string{"soup=true", "source=0,0"}).Draw(r, "start"))
		before := rapid.IntRange(0, 3).Draw(r, "before")
		after := rapid.IntRange(0, 30).Draw(r, "after")

		p := testkit.Plan(t, keys+fmt.Sprint("steps=", before))
		format, err := statefile.FormatOf("saved.rle")
		testkit.OK(t, err)
		var saved strings.Builder
		testkit.OK(t, format.Write(&saved, testkit.FinalCells(t, cpu.Reference(), p), p.Cells.Legend))
		path := testkit.File(t, "saved.rle", saved.String())

		unbroken := inGolly(testkit.FinalCells(t, cpu.Reference(), testkit.Plan(t, keys+fmt.Sprint("steps=", before+after))))
		if !maps.Equal(unbroken, bgolly(t, path, after)) {
			r.Fatalf("%s\nruns otherwise in Golly", &saved)
		}
		loaded := testkit.Plan(t, fmt.Sprint("gh steps=", after), "load="+path)
		if !maps.Equal(unbroken, inGolly(testkit.FinalCells(t, cpu.Reference(), loaded))) || loaded.Notes != nil {
			r.Fatalf("%s\nruns otherwise when it is loaded: %q", &saved, loaded.Notes)
		}
	})
}
