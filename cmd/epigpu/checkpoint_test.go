//go:build cgo && linux

package main

import (
	"bytes"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/epigpu/epigpu/internal/testkit"
)

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for began := time.Now(); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Since(began) > 2*time.Minute {
			t.Fatalf("waited in vain for %s", what)
		}
	}
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// sameFiles checks that two folders hold the same bytes under some names.
func sameFiles(t *testing.T, a, b string, names ...string) {
	t.Helper()
	for _, name := range names {
		want, err := os.ReadFile(filepath.Join(a, name))
		testkit.OK(t, err)
		if got, err := os.ReadFile(filepath.Join(b, name)); err != nil || !bytes.Equal(got, want) || len(want) == 0 {
			t.Errorf("%s differs: %v", name, err)
		}
	}
}

// Each job is killed at random moments, twenty or more in all, and goes on wherever it can on another back end.
func TestKilledJobsEndWithTheSameFiles(t *testing.T) {
	testkit.Slow(t)
	moments, kills := rand.New(rand.NewPCG(1, 1)), 0
	for _, c := range []struct{ args, files, backends string }{
		{"run gh --size 2000x1500 --soup --steps 6000 --csv t.csv --save s.npy --outcomes o.csv", "t.csv s.npy o.csv", "gpu cpu"},
		{"run lattice --disease sirs --beta .3 --gamma .2 --xi .1 --init I=1% --size 1500 --steps 300 --runs 3 --csv t.csv --outcomes o.csv", "t.csv o.csv", "cpu gpu"},
		{"run diffusion --beta 1 --gamma .2 --diffusion I=1 --size 400 --time 250 --csv t.csv --save s.npy", "t.csv s.npy", "cpu"},
		{"run contact --graph ba:n=300,m=2 --beta .3 --gamma 1 --runs 40000 --events e.csv --nodes n.csv --csv t.csv", "e.csv n.csv t.csv", "cpu"},
		{"sweep reedfrost --population 500 --vary p=0.002:0.006:0.001 --runs 2000000 --csv t.csv --plot p.svg", "t.csv p.svg", "cpu gpu"},
		{"run reedfrost --population 1e6 --p 2e-6 --sampler fast --runs 1000000 --csv t.csv", "t.csv", "cpu gpu"},
	} {
		whole := t.TempDir()
		broken := t.TempDir()
		backends := strings.Fields(c.backends)
		args := strings.Fields(c.args + " --seed 7 --backend " + backends[0])
		began := time.Now()
		testkit.OK(t, epigpu(t, whole, args...).Run())
		life := time.Since(began) / 8
		checkpoint := filepath.Join(broken, "work")
		args = append(args, "--checkpoint", "work", "--checkpoint-every", "10ms")
		for i := range 8 {
			command := epigpu(t, broken, args...)
			testkit.OK(t, command.Start())
			eventually(t, "the first checkpoint", func() bool { return exists(checkpoint) })
			time.Sleep(time.Duration(float64(life) * (0.3 + moments.Float64())))
			_ = command.Process.Kill() // it may have finished
			if command.Wait() != nil && command.ProcessState.Sys().(syscall.WaitStatus).Signaled() {
				kills++
			}
			args = []string{"resume", "work", "--backend", backends[(i+1)%len(backends)]}
		}
		testkit.OK(t, epigpu(t, t.TempDir(), "resume", checkpoint).Run()) // from elsewhere
		sameFiles(t, whole, broken, strings.Fields(c.files)...)
		if left, _ := filepath.Glob(filepath.Join(broken, ".epigpu*")); left != nil {
			t.Errorf("%s left %v", c.args, left)
		}
	}
	if kills < 20 {
		t.Errorf("only %d kills came in time", kills)
	}
}

func TestStoredFilesOfVersion1Open(t *testing.T) {
	testkit.Slow(t)
	const sis = " --disease sis --beta .6 --gamma .2 --init I=20 --seed 1"
	folder := t.TempDir()
	testkit.OK(t, os.CopyFS(folder, os.DirFS("testdata/stored-v1")))
	for stored, fresh := range map[string]string{
		"resume gh.epigpu":                           "run gh --size 70x40 --soup --steps 3000 --seed 1",
		"resume diffusion.epigpu":                    "run diffusion --beta 1 --gamma .2 --diffusion I=1 --size 20 --time 600 --every 50 --seed 1 --backend reference",
		"resume mixed.epigpu":                        "run mixed --population 1000 --time 60000 --every 5000" + sis,
		"resume contact.epigpu":                      "run contact --graph ba:n=60,m=2 --time 100000 --every 5000" + sis,
		"resume meetings.epigpu --backend reference": "run contact --graph ba:n=60,m=2 --time 20000 --every 5000 --backend reference" + sis,
		"resume stepwise.epigpu":                     "run contact --graph ba:n=60,m=2 --method stepwise --dt .05 --time 200000 --every 5000" + sis,
		"resume metapop.epigpu":                      "run metapop --graph cities:n=5 --dt .01 --time 1000 --every 100" + sis,
		"resume network.epigpu":                      "run network --graph ba:n=60,m=2 --quarantine leaky --quarantine-factor .2 --steps 40000 --every 5000" + sis,
		"merge shards":                               "run network --graph ba:n=50,m=2 --beta .4 --gamma .5 --runs 100 --seed 1",
	} {
		want, got := t.TempDir(), t.TempDir()
		for words, dir := range map[string]string{stored: got, fresh: want} {
			testkit.OK(t, epigpu(t, folder, append(strings.Fields(words), "--csv", filepath.Join(dir, "t.csv"), "--outcomes", filepath.Join(dir, "o.csv"))...).Run())
		}
		sameFiles(t, want, got, "t.csv", "o.csv")
	}
}
