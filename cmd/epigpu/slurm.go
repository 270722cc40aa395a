package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/epigpu/epigpu/internal/store/job"
	"github.com/epigpu/epigpu/internal/store/slurm"
)

// submitShards hands Slurm those of a job's shards that are neither done nor queued.
func (c *command) submitShards(ctx context.Context, j *job.Job) error {
	_, err := os.Stat(c.dir)
	if c.dryRun && errors.Is(err, fs.ErrNotExist) { // A dry run leaves no new folder behind.
		defer os.Remove(c.dir) //nolint:errcheck // an empty folder does no harm
	}
	if err := j.Divide(c.dir, c.shards); err != nil {
		return err
	}
	s, err := c.submission()
	if err != nil {
		return err
	}
	// The queue is asked before the folder, so that a shard that ends in between is seen in one of them.
	if err := s.Survey(ctx); err != nil {
		if !c.dryRun {
			return err
		}
		c.warn("note: " + err.Error())
	}
	missing, err := j.Missing(c.dir)
	if err != nil {
		return err
	}
	if err := s.Plan(ctx, missing); err != nil {
		return err
	}
	if c.dryRun {
		_, err := fmt.Print(s.String())
		return err
	}
	withdraw, err := j.Announce(c.dir)
	if err != nil {
		return err
	}
	err = s.Submit(ctx, os.Stdout)
	if err != nil && !s.Queued() {
		err = errors.Join(err, withdraw())
	}
	return err
}

// submission gives each task the user's own arguments, but for the flags that are about submitting.
func (c *command) submission() (*slurm.Submission, error) {
	s := &slurm.Submission{Shards: c.shards, Options: c.sbatch, Note: func(note string) { c.warn("note: " + note) }}
	s.Arguments = append([]string{c.name}, c.flags.Args()...)
	for _, given := range c.given {
		name, _, _ := strings.Cut(strings.TrimPrefix(given, "--"), "=")
		if !slices.Contains([]string{"slurm", "sbatch", "dry-run", "dir"}, name) {
			s.Arguments = append(s.Arguments, given)
		}
		if slices.Contains(outputNames, name) {
			s.Merge = append(s.Merge, given)
		}
	}
	if c.drawnSeed != nil {
		s.Arguments = append(s.Arguments, "--seed="+strconv.FormatInt(*c.drawnSeed, 10))
	}
	var err error
	if s.Program, err = os.Executable(); err != nil {
		return nil, err
	}
	if s.Folder, err = os.Getwd(); err != nil {
		return nil, err
	}
	s.Dir, err = filepath.Abs(c.dir)
	return s, err
}
