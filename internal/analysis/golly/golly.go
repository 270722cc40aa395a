// Package golly runs the Greenberg-Hastings automaton in bgolly, the command-line program of Golly, so that
// epigpu's results and speed can be compared with those of an independent program.
package golly

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/epigpu/epigpu/internal/models/gh"

	"github.com/epigpu/epigpu/internal/format/input"
	"github.com/epigpu/epigpu/internal/format/output"
	"github.com/epigpu/epigpu/internal/format/statefile"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// A Job is the initial state and the rule of a plan's first run, in files that bgolly reads.
type Job struct {
	// Version is bgolly's, once it has run.
	Version string

	plan      *plan.Plan
	folder    string
	algorithm string
}

// Installed reports whether there is a bgolly to run.
func Installed() bool {
	_, err := exec.LookPath("bgolly")
	return err == nil
}

// NewJob writes the files to a folder. With one infectious step it uses Golly's own Generations rule, as
// a saved .rle file names it, and otherwise a rule table.
func NewJob(p *plan.Plan, folder string) (*Job, error) {
	job := &Job{plan: p, folder: folder, algorithm: "Generations"}
	legend := p.Cells.Legend
	if gh.Of(p).Infectious > 1 {
		job.algorithm = "RuleLoader"
		legend.Rule = "GH"
		if err := os.WriteFile(filepath.Join(folder, "GH.rule"), []byte(ruleTable(p)), 0o600); err != nil {
			return nil, err
		}
	}
	start := planes.New(p.Cells.Layout)
	p.Cells.Fill(start, p.Stream(0))
	path := filepath.Join(folder, "start.rle")
	format, err := statefile.FormatOf(path)
	if err != nil {
		return nil, err
	}
	return job, output.Write(path, func(w io.Writer) error { return format.Write(w, start, legend) })
}

// ruleTable writes the automaton as one of Golly's rule tables. Each transition is a line with the state of a cell,
// those of its neighbors, and its next state. A cell that no line matches keeps its state.
func ruleTable(p *plan.Plan) string {
	neighborhood := "vonNeumann"
	if p.Cells.Moore {
		neighborhood = "Moore"
	}
	last := gh.Of(p).Last()
	var table strings.Builder
	fmt.Fprintf(&table, "@RULE GH\n@TABLE\nn_states:%d\nneighborhood:%s\nsymmetries:none\n", last+1, neighborhood)

	// The variable i is any infectious state. A variable that stands twice in a line must have one value there,
	// so each neighbor has a variable of its own for any state at all.
	fmt.Fprintf(&table, "var i=%s\n", stateSet(1, gh.Of(p).Infectious))
	var neighbors []string
	for n := range p.Cells.Neighbors() {
		variable := "n" + strconv.Itoa(n)
		neighbors = append(neighbors, variable)
		fmt.Fprintf(&table, "var %s=%s\n", variable, stateSet(0, last))
	}
	anyNeighbors := strings.Join(neighbors, ",")

	// A susceptible cell is infected if any one neighbor is infectious.
	for _, neighbor := range neighbors {
		fmt.Fprintf(&table, "0,%s,1\n", strings.Replace(anyNeighbors, neighbor, "i", 1))
	}
	// Any other cell moves on by one state, and from the last back to 0.
	for state := 1; state <= last; state++ {
		fmt.Fprintf(&table, "%d,%s,%d\n", state, anyNeighbors, (state+1)%(last+1))
	}
	return table.String()
}

// stateSet writes a range of states as a rule table does, such as {1,2,3}.
func stateSet(first, last int) string {
	var states []string
	for state := first; state <= last; state++ {
		states = append(states, strconv.Itoa(state))
	}
	return "{" + strings.Join(states, ",") + "}"
}

var versionPattern = regexp.MustCompile(`bgolly [\d.]+`)

// Time runs bgolly for some steps, and returns how long it took, reading included.
func (j *Job) Time(ctx context.Context, steps int, more ...string) (time.Duration, error) {
	args := []string{
		"-q", "-q", // Print neither the population nor the generation.
		"-a", j.algorithm,
		"-s", "./", // Look for the rule table here.
		"-m", strconv.Itoa(steps),
	}
	args = append(args, more...)
	command := exec.CommandContext(ctx, "bgolly", append(args, "start.rle")...)
	command.Dir = j.folder
	began := time.Now()
	printed, err := command.CombinedOutput()
	if err != nil {
		return 0, fmt.Errorf("bgolly: %w: %.300s", err, printed)
	}
	j.Version = string(versionPattern.Find(printed))
	return time.Since(began), nil
}

// State returns the lattice after bgolly has run some steps. bgolly saves only the bounding box of the cells that
// are not 0, without its position, so the cells are in their true places only if that box touches every edge.
func (j *Job) State(ctx context.Context, steps int) (*planes.Grid, error) {
	if _, err := j.Time(ctx, steps, "-o", "end.rle"); err != nil {
		return nil, err
	}
	c := j.plan.Cells
	return statefile.Read(input.Path(filepath.Join(j.folder, "end.rle")), c.Legend, c.Width, c.Height)
}
