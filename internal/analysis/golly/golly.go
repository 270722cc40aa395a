// Package golly runs the Greenberg-Hastings automaton in Golly's bgolly, as a peer and a second opinion.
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

	"github.com/epigpu/epigpu/internal/format/output"
	"github.com/epigpu/epigpu/internal/format/statefile"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// A Job is the start of a plan's first run, in files that bgolly reads.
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
		job.algorithm, legend.Rule = "RuleLoader", "GH"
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

func ruleTable(p *plan.Plan) string {
	states := func(from, to int) string {
		var list []string
		for state := from; state <= to; state++ {
			list = append(list, strconv.Itoa(state))
		}
		return "{" + strings.Join(list, ",") + "}"
	}
	var table strings.Builder
	neighborhood := map[bool]string{false: "vonNeumann", true: "Moore"}[p.Cells.Moore]
	last := gh.Of(p).Last()
	fmt.Fprintf(&table, "@RULE GH\n@TABLE\nn_states:%d\nneighborhood:%s\nsymmetries:none\nvar i=%s\n", last+1, neighborhood, states(1, gh.Of(p).Infectious))
	var anything []string
	for n := range p.Cells.Neighbors() {
		anything = append(anything, "n"+strconv.Itoa(n))
		fmt.Fprintf(&table, "var n%d=%s\n", n, states(0, last))
	}
	around := strings.Join(anything, ",")
	for _, neighbor := range anything {
		fmt.Fprintf(&table, "0,%s,1\n", strings.Replace(around, neighbor, "i", 1))
	}
	for state := 1; state <= last; state++ {
		fmt.Fprintf(&table, "%d,%s,%d\n", state, around, (state+1)%(last+1))
	}
	return table.String()
}

var versionPattern = regexp.MustCompile(`bgolly [\d.]+`)

// Time runs bgolly for some steps, and returns how long it took, reading included.
func (j *Job) Time(ctx context.Context, steps int, more ...string) (time.Duration, error) {
	args := append([]string{"-q", "-q", "-a", j.algorithm, "-s", "./", "-m", strconv.Itoa(steps)}, more...)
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

// State returns what bgolly makes of the start after some steps. It saves only the box around the cells
// that are not 0, and not where that is, so the result is in place only if the box touches every edge.
func (j *Job) State(ctx context.Context, steps int) (*planes.Grid, error) {
	if _, err := j.Time(ctx, steps, "-o", "end.rle"); err != nil {
		return nil, err
	}
	c := j.plan.Cells
	return statefile.Read(filepath.Join(j.folder, "end.rle"), c.Legend, c.Width, c.Height)
}
