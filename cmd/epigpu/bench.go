package main

import (
	"context"
	"errors"
	"os"
	"strings"

	"github.com/epigpu/epigpu/bench"
	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/report"
	"github.com/epigpu/epigpu/internal/state/planes"
)

func benchVerb(ctx context.Context, c *command) error {
	options := bench.Options{Data: os.Getenv("EPIGPU_DATA"), Version: versionLine()}
	c.example = "--only lattice --sizes 1024,4096 --plot speed.png"
	c.listFlag(&options.Suites, "only", "SUITE,...", "some of the suites: "+strings.Join(bench.Suites(), ", ")+" (default all but the last, which needs 5 GB)")
	c.textFlag(&options.Match, "match", "TEXT", "only the workloads with this text in their names, such as \"one front\"")
	c.listFlag(&options.Backends, "backend", "NAME,...", "some of gpu, cpu and reference")
	c.deviceFlag()
	c.threadsFlag()
	c.valueFlag("sizes", "N,...", "sides of the lattices on which the back ends are compared (default 256 to 8192)", func(list string) error {
		for item := range strings.SplitSeq(list, ",") {
			side, err := text.IntIn(item, 1, planes.MaxSide)
			if err != nil {
				return err
			}
			if err := planes.CheckSize(side, side); err != nil {
				return err
			}
			options.Sizes = append(options.Sizes, side)
		}
		return nil
	})
	c.intFlag(func(n int) { options.Repeats = n }, "repeats", 1, 100, "timings of each measurement, of which the median is reported (default 3, and up to 5 of a workload)")
	c.flags.BoolVar(&options.Quick, "quick", false, "tiny measurements, only to see that it works")
	c.flags.BoolVar(&options.NoPeers, "no-peers", false, "leave other programs out")
	c.textFlag(&options.Data, "data", "DIR", "public data, with networks/cond-mat-2003.gml.gz (default $EPIGPU_DATA; without it, graphs are generated)")
	c.textFlag(&options.Holme, "holme", "PATH", "your build of Petter Holme's sir program, to compare contact with")
	c.textFlag(&options.OtherBuild, "other-build", "PATH", "another build of epigpu, to time as one more peer")
	c.jsonFlag()
	c.plotFlag()
	if _, err := c.parse(0, 0); err != nil {
		return err
	}
	if err := c.outputs.Check(); err != nil {
		return err
	}
	bar := c.newBar()
	options.Device = c.backend.Device
	options.Threads = c.backend.Threads
	options.Progress = func(what string) { bar.Set(what, 0, 0) }
	options.Program, _ = os.Executable() // Without it, the workloads and the memory are skipped.
	result, failure := bench.Run(ctx, options)
	bar.Clear()
	if result == nil {
		return failure
	}
	err := errors.Join(failure, report.Print(&c.outputs, result, result.Write))
	if c.outputs.Plot != "" && len(result.Measurements) > 0 {
		err = errors.Join(err, result.Plot(c.outputs.Plot))
	}
	if err != nil || !result.Partial {
		return err
	}
	c.warn("interrupted: the outputs are partial, and hold " + text.Count(len(result.Measurements), "measurement"))
	return errReported
}
