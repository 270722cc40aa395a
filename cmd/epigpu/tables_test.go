package main

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/internal/testkit/plantest"
)

// These tests hold the tables to each other: each is worked out in another way from the same runs.

func epigpu(t *testing.T, dir string, args ...string) *exec.Cmd {
	command := exec.CommandContext(t.Context(), "epigpu", args...)
	command.Dir, command.Stderr = dir, os.Stderr
	return command
}

// A workspace is a folder in which commands are run.
type workspace struct {
	*testing.T
	dir string
}

func newWorkspace(t *testing.T) workspace { return workspace{t, t.TempDir()} }

func (w workspace) run(line string) {
	w.Helper()
	command := epigpu(w.T, w.dir, strings.Fields(line)...)
	command.Stderr = nil
	if printed, err := command.CombinedOutput(); err != nil {
		w.Fatalf("%s: %v\n%s", line, err, printed)
	}
}

func (w workspace) write(name, content string) {
	testkit.OK(w, os.WriteFile(filepath.Join(w.dir, name), []byte(content), 0o666))
}

// A csvRow has the cells of a row by the names of their columns.
type csvRow map[string]string

func (w workspace) table(name string) (rows []csvRow) {
	w.Helper()
	content, err := os.ReadFile(filepath.Join(w.dir, name))
	testkit.OK(w, err)
	records, err := csv.NewReader(bytes.NewReader(content)).ReadAll()
	testkit.OK(w, err)
	for _, record := range records[1:] {
		row := csvRow{}
		for c, cell := range record {
			row[records[0][c]] = cell
		}
		rows = append(rows, row)
	}
	if len(rows) == 0 {
		w.Fatalf("%s has no rows", name)
	}
	return rows
}

func (w workspace) number(row csvRow, column string) float64 {
	w.Helper()
	v, err := strconv.ParseFloat(row[column], 64)
	if err != nil {
		w.Fatalf("%s is %q", column, row[column])
	}
	return v
}

func (w workspace) column(rows []csvRow, name string) (values []float64) {
	w.Helper()
	for _, row := range rows {
		values = append(values, w.number(row, name))
	}
	return values
}

func (w workspace) same(what string, got, want []csvRow) {
	w.Helper()
	if !slices.EqualFunc(got, want, maps.Equal) {
		w.Errorf("%s differ: %d rows against %d, which start with\n%v\n%v", what, len(got), len(want), got[0], want[0])
	}
}

func groupBy(rows []csvRow, column string) map[string][]csvRow {
	groups := map[string][]csvRow{}
	for _, row := range rows {
		groups[row[column]] = append(groups[row[column]], row)
	}
	return groups
}

func TestTrajectoriesAddUpToTheTimeSeries(t *testing.T) {
	const rings = "network --graph ba:n=200,m=2 --beta .5 --gamma .3 --quarantine traced --quarantine-factor .4 --also load "
	for _, scenario := range []string{
		"lattice --size 12 --beta .4 --gamma .3 --every 3 --backend cpu",
		"lattice --size 12 --beta .4 --gamma .3 --backend gpu",
		"reedfrost --population 60 --p .04 --backend cpu",
		"reedfrost --population 60 --p .04 --backend gpu",
		rings + "--backend reference",
		rings + "--load-weights 1,.25,.5 --backend gpu",
		"contact --graph ba:n=100,m=2 --beta .5 --gamma 1 --every .5",
		"mixed --population 80 --beta 2 --gamma 1 --time 6 --every 1",
		"metapop --graph cities:n=5 --beta .5 --gamma .25 --time 6 --every 1",
	} {
		t.Run(scenario, func(t *testing.T) {
			if strings.HasSuffix(scenario, "gpu") {
				skipUnlessAble(t, "gpu,")
			}
			w := newWorkspace(t)
			w.run("run " + scenario + " --runs 70 --seed 1 --also new_cases --quantiles 0,1 --csv series.csv --trajectories paths.csv --outcomes runs.csv")
			paths := groupBy(w.table("paths.csv"), "run")
			columns := []string{"S", "I", "cases", "new_cases"}
			if strings.HasPrefix(scenario, rings) {
				columns = append(columns, "load")
			}
			for sample, summary := range w.table("series.csv") {
				for _, name := range columns {
					values := w.acrossRuns(paths, sample, name)
					testkit.Near(t, name, w.number(summary, name), floats.Sum(values)/70, 1e-6)
					testkit.Near(t, "the least "+name, w.number(summary, name+"_q0"), floats.Min(values), 0)
					testkit.Near(t, "the greatest "+name, w.number(summary, name+"_q1"), floats.Max(values), 0)
				}
			}
			for _, outcomes := range w.table("runs.csv") {
				path := paths[outcomes["run"]]
				testkit.Near(t, "the final size", 1+floats.Sum(w.column(path, "new_cases")), w.number(outcomes, "final_size"), 0)
				if outcomes["peak_load"] != "" {
					testkit.Near(t, "the peak load", floats.Max(w.column(path, "load")), w.number(outcomes, "peak_load"), 0)
				}
			}
		})
	}
}

// acrossRuns returns a column of each run at a sample. A run that has ended stays as it is, and has no new cases.
func (w workspace) acrossRuns(paths map[string][]csvRow, sample int, name string) (values []float64) {
	for _, path := range paths {
		value := w.number(path[min(sample, len(path)-1)], name)
		if sample >= len(path) && name == "new_cases" {
			value = 0
		}
		values = append(values, value)
	}
	return values
}

func TestRtFollowsTheChangesAndTheSusceptibles(t *testing.T) {
	w := newWorkspace(t)
	w.write("lockdown.toml", "version = 1\nmodel = 'mixed'\npopulation = 500\nbeta = 0.6\ngamma = 0.2\nchange = [{ time = 20, beta = 0.1 }]\n")
	w.run("run lockdown.toml --runs 50 --every 1 --seed 1 --also rt --csv series.csv --trajectories paths.csv")
	// A run that has died out before the change feels it too.
	for _, row := range slices.Concat(w.table("series.csv"), w.table("paths.csv")) {
		r0 := 3.0
		if w.number(row, "time") >= 20 {
			r0 = 0.5
		}
		testkit.Near(t, "rt", w.number(row, "rt"), r0*w.number(row, "S")/500, 1e-12)
	}
	w.run("run vaccination --also rt --csv series.csv")
	for _, row := range w.table("series.csv") {
		testkit.Near(t, "rt with a vaccine", w.number(row, "rt"), 0.35/0.15*(w.number(row, "S")+0.2*w.number(row, "V"))/1e6, 1e-9)
	}
	w.run("run reedfrost --population 100 --p .03 --seed 2 --backend cpu --also rt --csv series.csv")
	for _, row := range w.table("series.csv") {
		testkit.Near(t, "rt of Reed-Frost", w.number(row, "rt"), 0.03*w.number(row, "S"), 1e-12)
	}
}

func TestPlacesAddUpToTheWhole(t *testing.T) {
	const cities = "run metapop --graph links.csv --node-table cities.csv --beta .6 --gamma .3 --source a --init I=3 --every 2 --also new_cases"
	for _, form := range []string{" --runs 30 --seed 1", " --seed 2", " --deterministic"} {
		w := newWorkspace(t)
		w.write("links.csv", "from,to,weight\na,b,5\nb,c,2\nc,d,1\n")
		w.write("cities.csv", "id,population,Country\na,900,NA\nb,500,=X\nc,700,NA\nd,300,\n")
		w.run(cities + form + " --csv whole.csv --place-series cities-series.csv --nodes cities-nodes.csv")
		w.run(cities + form + " --group-by country --place-series groups-series.csv --nodes groups-nodes.csv")
		whole := w.table("whole.csv")
		for _, kind := range []string{"cities", "groups"} {
			byTime := groupBy(w.table(kind+"-series.csv"), "time")
			for _, row := range whole {
				for _, name := range []string{"S", "I", "R", "cases", "new_cases"} {
					testkit.Near(t, kind+form+": "+name, floats.Sum(w.column(byTime[row["time"]], name)), w.number(row, name), 1e-6)
				}
			}
			cases := floats.Sum(w.column(w.table(kind+"-nodes.csv"), "cases"))
			testkit.Near(t, kind+form+": all cases", cases, w.number(whole[len(whole)-1], "cases"), 1e-6)
		}
		each, groups := w.table("cities-nodes.csv"), w.table("groups-nodes.csv")
		plantest.Equal(t, "the groups", []string{groups[0]["node"], groups[1]["node"], groups[2]["node"]}, []string{"NA", "'=X", "(none)"})
		testkit.Near(t, "the cases of a and c", w.number(groups[0], "cases"), w.number(each[0], "cases")+w.number(each[2], "cases"), 1e-6)
		plantest.Equal(t, "a group of two", []string{groups[0]["population"], groups[0]["arrival_time"]}, []string{"1600", "0"})
		plantest.Equal(t, "a group of one", []string{groups[1]["risk"], groups[1]["arrival_time"]}, []string{each[1]["risk"], each[1]["arrival_time"]})
	}
}

func TestASweepsTablesAreThoseOfItsPoints(t *testing.T) {
	const outbreak = "network --graph ba:n=100,m=2 --beta .5 --gamma .3 --immunize random --runs 150 --seed 1 --also new_cases --quantiles 1 "
	const sweep = "sweep " + outbreak + "--vary immunize-share=0,1,.3 --series series.csv --outcomes runs.csv --csv points.csv "
	for _, way := range []string{"cpu", "gpu", "shards"} {
		t.Run(way, func(t *testing.T) {
			w := newWorkspace(t)
			switch way {
			case "shards":
				for shard := range 3 {
					w.run(fmt.Sprintf("%s--backend cpu --shard %d/3 --dir parts", sweep, shard))
				}
				w.run("merge parts")
			case "gpu":
				skipUnlessAble(t, "gpu,")
				fallthrough
			default:
				w.run(sweep + "--backend " + way)
			}
			for _, share := range []string{"0", ".3"} {
				w.run("run " + outbreak + "--backend cpu --csv one-series.csv --outcomes one-runs.csv --immunize-share " + share)
				for _, name := range []string{"series.csv", "runs.csv"} {
					ofPoint := groupBy(w.table(name), "immunize-share")[share]
					for _, row := range ofPoint {
						delete(row, "immunize-share")
					}
					w.same(name+" at "+share, ofPoint, w.table("one-"+name))
				}
			}
			points := w.table("points.csv")
			if empty := points[1]; empty["final_size"] != "" || !strings.Contains(empty["note"], "no room") || points[2]["final_size_q1"] == "" {
				t.Errorf("the points are %v", points)
			}
		})
	}
}

func TestStoredRowsAreMerged(t *testing.T) {
	stored, err := filepath.Abs("testdata/stored-v2")
	testkit.OK(t, err)
	w := newWorkspace(t)
	testkit.OK(t, os.CopyFS(w.dir, os.DirFS(stored)))
	const chain = "reedfrost --population 30 --p .06 --seed 1 --backend cpu "
	w.run("merge path-shards --trajectories merged.csv --also rt,new_cases --quantiles 1 --csv merged-series.csv")
	w.run("run " + chain + "--runs 6 --trajectories whole.csv --also rt,new_cases --quantiles 1 --csv whole-series.csv")
	w.same("the trajectories", w.table("merged.csv"), w.table("whole.csv"))
	w.same("their series", w.table("merged-series.csv"), w.table("whole-series.csv"))
	w.run("merge sweep-shards --outcomes merged.csv --series merged-series.csv")
	w.run("sweep " + chain + "--vary init.R=0,30,10 --runs 4 --outcomes whole.csv --series whole-series.csv")
	w.same("the sweep's outcomes", w.table("merged.csv"), w.table("whole.csv"))
	w.same("the sweep's series", w.table("merged-series.csv"), w.table("whole-series.csv"))
}
