package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/epigpu/epigpu/internal/backends"
	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/format/output"
	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/models"
	"github.com/epigpu/epigpu/internal/store/job"
	"github.com/epigpu/epigpu/internal/store/slurm"
	"github.com/epigpu/epigpu/model"
)

// storage is what the flags for long work say.
type storage struct {
	checkpoint      string
	checkpointEvery time.Duration
	// The work is divided into so many shards, in the folder dir. This process does one of them, unless it submits them all.
	shard, shards  int
	dir            string
	submit, dryRun bool
	sbatch         slurm.Options
	// drawnSeed is set if a submission had no seed of the user's.
	drawnSeed *int64
}

const defaultInterval = 5 * time.Minute

// stored reports whether the work is kept in a checkpoint or a shard.
func (s *storage) stored() bool { return s.checkpoint != "" || s.shards != 0 }

func (c *command) checkpointFlags() {
	c.textFlag(&c.checkpoint, "checkpoint", "FILE", "save the progress in this file, for epigpu resume")
	c.valueFlag("checkpoint-every", "DURATION", "how often to save, such as 30s (default 5m); also on SIGINT, SIGTERM and SIGHUP", func(s string) (err error) {
		c.checkpointEvery, err = time.ParseDuration(s)
		if err != nil || c.checkpointEvery <= 0 {
			return fault.New("%q is not a duration such as 30s, 10m or 1h", s)
		}
		return nil
	})
}

func (c *command) storageFlags() {
	c.checkpointFlags()
	c.valueFlag("shard", "I/N", "run only part I of N, counted from 0, for epigpu merge", func(s string) error {
		shard, shards, _ := strings.Cut(s, "/")
		var badShard, badShards error
		c.shards, badShards = text.IntIn(shards, 1, job.MaxShards)
		c.shard, badShard = text.IntIn(shard, 0, c.shards-1)
		if badShard != nil || badShards != nil {
			return fault.New("%q is not I/N, with I from 0 to N-1 and N up to %d", s, job.MaxShards)
		}
		return nil
	})
	submit := func(shards int) {
		c.shards = shards
		c.submit = true
	}
	c.intFlag(submit, "slurm", 1, job.MaxShards, "submit N shards and their merge to Slurm")
	c.textFlag(&c.dir, "dir", "DIR", "the folder of the shards")
	c.repeatableFlag("sbatch", "OPTIONS", `options for sbatch, such as "-p gpu --gpus=1 -t 2:00:00"; repeatable`, func(s string) error {
		options, err := slurm.SplitOptions(s)
		c.sbatch = append(c.sbatch, options...)
		return err
	})
	c.flags.BoolVar(&c.dryRun, "dry-run", false, "print Slurm's script, and submit nothing")
	for _, name := range []string{"shard", "slurm", "dir", "sbatch", "dry-run"} {
		c.showFor[name] = func(m model.Model) bool { return c.name == "sweep" || !traitsOf(m).Deterministic }
	}
}

// checkStorage refuses flags that do not go together, and sees to it that all parts of a job have one seed
// and one set of rules.
func (c *command) checkStorage(s *model.Scenario) error {
	if job.HasFirstRules(c.checkpoint, c.dir) {
		s.Rules = model.FirstRules
	}
	switch {
	case c.submit && c.flags.Changed("shard"):
		return fault.At("--shard", "--slurm makes all the shards")
	case c.shards != 0 && c.dir == "":
		return fault.At("--dir", "missing: name a folder for the shards")
	case c.shards != 0 && c.checkpoint != "":
		return fault.At("--checkpoint", "a shard is its own checkpoint, in --dir")
	case c.shards == 0 && c.dir != "":
		return c.refuseWithout("shard or --slurm", "dir")
	case !c.submit && (c.dryRun || c.sbatch != nil):
		return c.refuseWithout("slurm", "sbatch", "dry-run")
	case !c.stored():
		return c.refuseWithout("checkpoint", "checkpoint-every")
	case len(c.memory) > 0:
		return fault.At("--checkpoint", "a checkpoint refers to its inputs by their paths; save those that are in memory, and give their files")
	case c.checkpoint == output.Stdout:
		return fault.At("--checkpoint", "a checkpoint must be a file")
	case c.shards == 0:
		return c.checkFurtherOutput("--checkpoint", c.checkpoint, s)
	}
	return c.shareSeed(s)
}

// shareSeed sees to it that all shards have one seed. A submission with none takes that of an earlier submission to its
// folder, or else draws one.
func (c *command) shareSeed(s *model.Scenario) error {
	hasSeed := s.Seed != nil || slices.Contains(c.keys, "seed")
	if hasSeed || models.Traits(s).MeanField {
		return nil
	}
	if !c.submit {
		return fault.At("--seed", "missing: all shards need the same one")
	}
	c.drawnSeed = job.Seed(c.dir)
	if c.drawnSeed == nil {
		c.drawnSeed = new(models.DrawSeed(s))
	}
	s.Seed = c.drawnSeed
	return nil
}

// runJob does a job, here or through Slurm, and closes it. It calls after, if set, once the outputs are written.
func (c *command) runJob(ctx context.Context, j *job.Job, after func(engine.Backend) error) error {
	j.Warn = c.warn
	j.Bar = c.newBar()
	j.Every = cmp.Or(c.checkpointEvery, defaultInterval)
	hasWork, err := c.assignStorage(ctx, j)
	if err != nil || !hasWork {
		j.Close()
		return err
	}
	return c.runHere(ctx, j, after)
}

// assignStorage gives a job its checkpoint or its shard, or submits it. It reports whether work is left to do here.
func (c *command) assignStorage(ctx context.Context, j *job.Job) (hasWork bool, err error) {
	if c.checkpoint != "" {
		resumed, err := j.Adopt(c.checkpoint)
		if resumed && err == nil {
			c.warn("note: going on from " + c.checkpoint)
		}
		return true, err
	}
	if c.shards == 0 {
		return true, nil
	}
	if c.submit {
		return false, c.submitShards(ctx, j)
	}
	if err := j.Divide(c.dir, c.shards); err != nil {
		return false, err
	}
	done, err := j.TakeShard(c.dir, c.shard)
	if done {
		c.warn(fmt.Sprintf("note: shard %d is done already", c.shard))
	}
	return !done, err
}

// runHere opens the back end and runs the job, which it closes.
func (c *command) runHere(ctx context.Context, j *job.Job, after func(engine.Backend) error) error {
	// Work that is tied to the back end on which it began goes on there, unless the user names one.
	beganOn := j.Backend()
	isAuto := len(c.backend.Names) == 0 || c.backend.Names[0] == "auto"
	if beganOn != "" && isAuto {
		c.backend.Names = []string{beganOn}
	}
	b, err := c.backend.Open(describe(j.Plan().Scenario), backends.Work{Plans: j.Plans()})
	if err != nil {
		j.Close()
		return err
	}
	defer backends.Close(b)
	err = j.Run(ctx, b)
	j.Close()
	if err == nil && j.Shards != 0 {
		_, err = fmt.Fprintf(c.outputs.Files().Console(), "Shard %d of %d is done, on %s: %s. epigpu merge writes the outputs.\n", j.Shard, j.Shards, b.Name(), b.Device())
	}
	if err != nil || after == nil {
		return err
	}
	err = after(b)
	if err != nil && engine.FallsBack(b, err) {
		return after(b)
	}
	return err
}
