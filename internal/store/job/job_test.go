package job

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/internal/analysis/sweep"
	"github.com/epigpu/epigpu/internal/backends/public"
	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/models"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/report"
	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/model"
)

const outbreaks = "contact graph=ba:n=12,m=2 beta=.6 gamma=1 runs=10 every=1"

func backendFor(j *Job) engine.Backend {
	if j.Backend() == "reference" {
		return public.Of(cpu.Reference())
	}
	return public.Of(cpu.New(cpu.Options{Threads: 1}))
}

// quietly runs a job with its summary thrown away.
func quietly(ctx context.Context, t testing.TB, j *Job) error {
	return quietlyOn(ctx, t, j, backendFor(j))
}

func quietlyOn(ctx context.Context, t testing.TB, j *Job, b engine.Backend) error {
	nowhere, err := os.OpenFile(os.DevNull, os.O_WRONLY, 0)
	testkit.OK(t, err)
	defer nowhere.Close()
	defer func(stdout *os.File) { os.Stdout = stdout }(os.Stdout)
	os.Stdout = nowhere
	j.Warn = func(string) {}
	return j.Run(ctx, b)
}

// newJob returns the job of a run, which may be stored.
func newJob(t *testing.T, keys string) *Job {
	t.Helper()
	j, err := ForRun(testkit.Plan(t, keys), report.Outputs{}, true)
	testkit.OK(t, err)
	t.Cleanup(j.Close)
	j.Every = time.Hour
	j.Warn = func(string) {}
	return j
}

// newSweepJob returns the job of a sweep along one axis.
func newSweepJob(t *testing.T, keys, spec string) *Job {
	t.Helper()
	axis, err := sweep.ParseAxis(spec)
	testkit.OK(t, err)
	noOverride := func(*model.Scenario) error { return nil }
	s, err := sweep.New(models.NewPlanner(), testkit.Plan(t, keys).Scenario, noOverride, []sweep.Axis{axis})
	testkit.OK(t, err)
	j, err := ForSweep(s, report.Outputs{})
	testkit.OK(t, err)
	t.Cleanup(j.Close)
	j.Every = time.Hour
	j.Warn = func(string) {}
	return j
}

func load(t *testing.T, path string) *Job {
	t.Helper()
	j, err := Load(models.NewPlanner(), path)
	testkit.OK(t, err)
	t.Cleanup(j.Close)
	return j
}

// tablesOf finishes a job, and returns all the tables that it can write, one after another.
func tablesOf(t *testing.T, j *Job) string {
	t.Helper()
	j.Outputs = report.Outputs{CSV: "series.csv"}
	if j.sweep == nil {
		j.Outputs = report.Outputs{CSV: "series.csv", Outcomes: "outcomes.csv", Events: "events.csv", Nodes: "nodes.csv"}
	}
	j.Outputs.Within(t.TempDir())
	testkit.OK(t, j.CheckOutputs())
	testkit.OK(t, quietly(t.Context(), t, j))
	var tables strings.Builder
	for _, file := range j.Outputs.Files() {
		if file.Path != "" {
			content, err := os.ReadFile(file.Path)
			testkit.OK(t, err)
			tables.Write(content)
		}
	}
	return tables.String()
}

func checkRefusal(t *testing.T, err error, want string) {
	t.Helper()
	if !errors.Is(err, fault.ErrInput) || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want a refusal with %q", err, want)
	}
}

// An interrupting back end makes its runs one at a time, and ends a context when some of them are finished.
type interrupting struct {
	engine.Backend
	runsLeft  int
	interrupt context.CancelFunc
}

func (*interrupting) NewBatch(*plan.Plan, ensemble.Schema) (engine.Batch, error) { return nil, nil }

func (b *interrupting) NewRun(p *plan.Plan, schema ensemble.Schema) (engine.Run, error) {
	r, err := b.Backend.NewRun(p, schema)
	return interruptingRun{r, b}, err
}

type interruptingRun struct {
	engine.Run
	backend *interrupting
}

func (r interruptingRun) Finish(into *ensemble.Totals) error {
	r.backend.runsLeft--
	if r.backend.runsLeft == 0 {
		r.backend.interrupt()
	}
	return r.Run.Finish(into)
}

// interruptAfter runs a job until it has made some runs, closes it, and returns the words of its error.
func interruptAfter(t *testing.T, j *Job, runs int) string {
	t.Helper()
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	defer j.Close()
	err := quietlyOn(ctx, t, j, &interrupting{Backend: backendFor(j), runsLeft: runs, interrupt: interrupt})
	if err == nil {
		t.Fatal("the job was not interrupted")
	}
	return err.Error()
}

// unfinishedCheckpoint returns the path of a job that was interrupted after four runs.
func unfinishedCheckpoint(t *testing.T, keys string) string {
	t.Helper()
	j := newJob(t, keys)
	j.Checkpoint = filepath.Join(t.TempDir(), "work.epigpu")
	want := "interrupted: the outputs are partial, and hold 4 runs; to go on: epigpu resume " + j.Checkpoint
	if got := interruptAfter(t, j, 4); got != want {
		t.Errorf("the interruption says %q", got)
	}
	return j.Checkpoint
}

func TestAResumedJobWritesWhatAnUnbrokenOneDoes(t *testing.T) {
	j := load(t, unfinishedCheckpoint(t, outbreaks))
	if j.Done() || j.sessions[0].Next != 4 {
		t.Errorf("it goes on from run %d", j.sessions[0].Next)
	}
	if got, want := tablesOf(t, j), tablesOf(t, newJob(t, outbreaks)); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestAResumedSweepWritesWhatAnUnbrokenOneDoes(t *testing.T) {
	j := newSweepJob(t, outbreaks, "beta=.2,.5,.9")
	j.Checkpoint = filepath.Join(t.TempDir(), "work.epigpu")
	// The first round has one run a point, and the fourth run is in the second round.
	if words := interruptAfter(t, j, 4); !strings.Contains(words, "hold 1 run a point") {
		t.Errorf("the interruption says %q", words)
	}
	if got, want := tablesOf(t, load(t, j.Checkpoint)), tablesOf(t, newSweepJob(t, outbreaks, "beta=.2,.5,.9")); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestACheckpointIsAdoptedOnlyByItsOwnJob(t *testing.T) {
	path := unfinishedCheckpoint(t, outbreaks)
	adopt := func(keys string) (resumed bool, err error) {
		j := newJob(t, keys)
		defer j.Close()
		resumed, err = j.Adopt(path)
		if err == nil {
			err = quietly(t.Context(), t, j)
		}
		return resumed, err
	}
	_, err := adopt(outbreaks + " seed=2")
	checkRefusal(t, err, "unfinished work of another scenario or seed")
	if resumed, err := adopt(outbreaks + " description=again"); !resumed || err != nil {
		t.Errorf("by the same job, resumed is %v, with the error %v", resumed, err)
	}
	if resumed, err := adopt(outbreaks + " seed=2"); resumed || err != nil {
		t.Errorf("once it is done, resumed is %v, with the error %v", resumed, err)
	}
	_, err = newJob(t, outbreaks).Adopt(testkit.File(t, "notes.txt", "not a checkpoint"))
	checkRefusal(t, err, "choose another checkpoint")
}

func TestAModelInContinuousTimeStaysOnItsBackEnd(t *testing.T) {
	reference := public.Of(cpu.Reference())
	err := quietlyOn(t.Context(), t, load(t, unfinishedCheckpoint(t, outbreaks)), reference)
	checkRefusal(t, err, "contact repeats exactly only on one back end")

	stepped := unfinishedCheckpoint(t, "lattice size=4 beta=.5 gamma=.5 runs=6")
	testkit.OK(t, quietlyOn(t.Context(), t, load(t, stepped), reference))
}

func TestAnInputIsKnownByItsContent(t *testing.T) {
	graph := testkit.File(t, "graph.txt", "0 1\n1 2\n")
	path := unfinishedCheckpoint(t, "contact beta=1 gamma=1 runs=6 graph="+graph)
	beside := filepath.Join(filepath.Dir(path), "graph.txt")
	testkit.OK(t, os.Rename(graph, beside))
	testkit.OK(t, os.WriteFile(graph, []byte("0 1\n"), 0o600))
	if nodes := load(t, path).Plan().Population; nodes != 3 {
		t.Errorf("the graph has %d nodes, and the original 3", nodes)
	}
	testkit.OK(t, os.Remove(beside))
	_, err := Load(models.NewPlanner(), path)
	checkRefusal(t, err, "is missing or has changed")
}

func TestOutputsThatWereNotKeptAreRefused(t *testing.T) {
	for _, c := range []struct {
		job     *Job
		outputs report.Outputs
		want    string
	}{
		{newJob(t, outbreaks+" runs=10000001"), report.Outputs{Outcomes: "a"}, "--outcomes: past 10,000,000 runs"},
		{newJob(t, outbreaks+" runs=83334"), report.Outputs{Events: "a"}, "--events: so many events"}, // times 12 nodes, past a million
		{newJob(t, outbreaks), report.Outputs{Show: plan.Peak}, "are for a sweep"},
		{newSweepJob(t, outbreaks, "beta=1"), report.Outputs{Nodes: "a"}, "--nodes: a sweep has no such output"},
		{newSweepJob(t, outbreaks, "beta=1"), report.Outputs{Exact: true}, "are for a run"},
		{newSweepJob(t, outbreaks, "beta=1"), report.Outputs{Minimize: "cost"}, `there is no outcome "cost"`},
	} {
		c.job.Outputs = c.outputs
		checkRefusal(t, c.job.CheckOutputs(), c.want)
	}
	j := newJob(t, outbreaks+" runs=83333")
	j.Outputs = report.Outputs{Events: "a"}
	testkit.OK(t, j.CheckOutputs())
}
