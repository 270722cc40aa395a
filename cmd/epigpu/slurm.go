package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/epigpu/epigpu/internal/job"
	"github.com/epigpu/epigpu/internal/slurm"
)

func (c *command) submitShards(ctx context.Context, j *job.Job) error {
	missing, err := j.Missing(c.dir)
	s := slurm.Submission{Shards: c.shards, Array: job.Ranges(missing), Options: c.sbatch, Arguments: []string{c.name}}
	var errs [3]error
	s.Program, errs[0] = os.Executable()
	s.Folder, errs[1] = os.Getwd()
	s.Dir, errs[2] = filepath.Abs(c.dir)
	if err := cmp.Or(err, errs[0], errs[1], errs[2]); err != nil {
		return err
	}
	// A task gets the user's own words, but for those that are about submitting.
	s.Arguments = append(s.Arguments, c.flags.Args()...)
	for _, given := range c.given {
		name, _, _ := strings.Cut(given[2:], "=")
		if !slices.Contains([]string{"slurm", "sbatch", "dry-run", "dir"}, name) {
			s.Arguments = append(s.Arguments, given)
		}
		if slices.Contains(outputNames, name) {
			s.Merge = append(s.Merge, given)
		}
	}
	if c.drawn != nil {
		s.Arguments = append(s.Arguments, "--seed="+strconv.FormatInt(*c.drawn, 10))
	}
	if c.dryRun {
		_ = os.Remove(c.dir) // if it is empty
		_, err := fmt.Print(s.String())
		return err
	}
	if err := j.Announce(c.dir); err != nil {
		return err
	}
	array, merge, err := s.Submit(ctx)
	if err == nil && array != "" {
		fmt.Printf("Submitted job array %s, for shards %s of %d.\n", array, s.Array, c.shards)
	}
	if err == nil {
		fmt.Printf("Submitted the merge as job %s. Its summary will be in %s.\n", merge, filepath.Join(c.dir, "merge.log"))
	}
	return err
}
