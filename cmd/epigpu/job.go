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
	checkpoint, dir string
	every           time.Duration
	shard, shards   int
	submit, dryRun  bool
	sbatch          slurm.Options
	// drawn is the seed that a submission was given, having none.
	drawn *int64
}

const defaultInterval = 5 * time.Minute

func (s *storage) stored() bool { return s.checkpoint != "" || s.shards != 0 }

func (c *command) checkpointFlags() {
	c.text(&c.checkpoint, "checkpoint", "FILE", "keep the work here, for epigpu resume")
	c.flag("checkpoint-every", "DURATION", "how often, such as 30s (default 5m); also on SIGINT, SIGTERM and SIGHUP", func(s string) (err error) {
		c.every, err = time.ParseDuration(s)
		if err != nil || c.every <= 0 {
			return fault.New("%q is not a duration such as 30s, 10m or 1h", s)
		}
		return nil
	})
}

func (c *command) storageFlags() {
	c.checkpointFlags()
	c.flag("shard", "I/N", "make only part I of N, from 0, for epigpu merge", func(s string) error {
		shard, shards, _ := strings.Cut(s, "/")
		var badShard, badShards error
		c.shards, badShards = text.IntIn(shards, 1, job.MaxShards)
		c.shard, badShard = text.IntIn(shard, 0, c.shards-1)
		if badShard != nil || badShards != nil {
			return fault.New("%q is not I/N, with I from 0 to N-1 and N up to %d", s, job.MaxShards)
		}
		return nil
	})
	c.number(func(n int) { c.shards, c.submit = n, true }, "slurm", 1, job.MaxShards, "submit N shards and their merge to Slurm")
	c.text(&c.dir, "dir", "DIR", "the folder of the shards")
	c.addingFlag("sbatch", "OPTIONS", `for sbatch, such as "-p gpu --gpus=1 -t 2:00:00"; repeatable`, func(s string) error {
		options, err := slurm.SplitOptions(s)
		c.sbatch = append(c.sbatch, options...)
		return err
	})
	c.flags.BoolVar(&c.dryRun, "dry-run", false, "print Slurm's script, and submit nothing")
	for _, name := range []string{"shard", "slurm", "dir", "sbatch", "dry-run"} {
		c.relevant[name] = func(m model.Model) bool { return c.name == "sweep" || !traitsOf(m).Deterministic }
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
		return c.needs("shard or --slurm", "dir")
	case !c.submit && (c.dryRun || c.sbatch != nil):
		return c.needs("slurm", "sbatch", "dry-run")
	case !c.stored():
		return c.needs("checkpoint", "checkpoint-every")
	case c.checkpoint == output.Stdout:
		return fault.At("--checkpoint", "a checkpoint must be a file")
	case c.shards == 0:
		return c.checkFurtherOutput("--checkpoint", c.checkpoint, s)
	case s.Seed != nil || slices.Contains(c.keys, "seed") || models.Traits(s).MeanField:
		return nil
	case !c.submit:
		return fault.At("--seed", "missing: all shards need the same one")
	}
	c.drawn = job.Seed(c.dir)
	if c.drawn == nil {
		c.drawn = new(models.DrawSeed(s))
	}
	s.Seed = c.drawn
	return nil
}

// carryOut does a job, here or through Slurm, and closes it. It calls after, if set, once the outputs are written.
func (c *command) carryOut(ctx context.Context, j *job.Job, after func(engine.Backend) error) error {
	j.Warn, j.Every = warn, cmp.Or(c.every, defaultInterval)
	if left, err := c.place(ctx, j); err != nil || !left {
		j.Close()
		return err
	}
	return c.work(ctx, j, after)
}

// place gives a job its checkpoint or its shard, or submits it. It reports whether work is left to do here.
func (c *command) place(ctx context.Context, j *job.Job) (left bool, err error) {
	if c.checkpoint != "" {
		resumed, err := j.Adopt(c.checkpoint)
		if resumed && err == nil {
			warn("note: going on from " + c.checkpoint)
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
		warn(fmt.Sprintf("note: shard %d is done already", c.shard))
	}
	return !done, err
}

// work opens the back end and runs the job, which it closes.
func (c *command) work(ctx context.Context, j *job.Job, after func(engine.Backend) error) error {
	if began := j.Backend(); began != "" && (len(c.backend.Names) == 0 || c.backend.Names[0] == "auto") {
		c.backend.Names = []string{began}
	}
	b, err := c.backend.Open(describe(j.Plan().Scenario))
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
	return after(b)
}
