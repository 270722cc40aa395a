// Package slurm hands the shards of a job to Slurm, as a job array and a merge that waits for it.
package slurm

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/kballard/go-shellquote"

	"github.com/epigpu/epigpu/internal/fault"
)

// A Submission is what to run. Paths are absolute.
type Submission struct {
	// Program runs in Folder with Arguments, and then --shard and --dir.
	Program, Folder string
	Arguments       []string
	// Merge has the flags for the merge.
	Merge  []string
	Dir    string
	Shards int
	// Array lists the shards to make, as 0-3,7. It is empty if only the merge is left.
	Array string
	// Options are the user's own, for sbatch.
	Options []string
}

// SplitOptions divides options for sbatch as a shell would, without expanding anything.
func SplitOptions(s string) ([]string, error) {
	words, err := shellquote.Split(s)
	if err != nil || len(words) == 0 || !strings.HasPrefix(words[0], "-") {
		return nil, fault.New(`expected options of sbatch, such as "--partition=gpu --time=2:00:00", not %q`, s)
	}
	if at := slices.IndexFunc(words, ours.MatchString); at >= 0 {
		return nil, fault.New("%s is set by epigpu itself", words[at])
	}
	return words, nil
}

var (
	ours   = regexp.MustCompile(`^(-a|--array|--wrap)`)
	forGPU = regexp.MustCompile(`^(-G|--gpu[a-z-]*|--gres[a-z-]*|--[a-z]+-per-gpu)(=?.*)$`)
	waits  = regexp.MustCompile(`^(-d|--dependency)(=?.*)$`)
)

// quote makes one word of any text. Within single quotes a shell treats nothing specially.
func quote(words ...string) string {
	var quoted []string
	for _, word := range words {
		if !plain.MatchString(word) {
			word = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
		quoted = append(quoted, word)
	}
	return strings.Join(quoted, " ")
}

var plain = regexp.MustCompile(`^[\w./:,=+-]+$`)

// script uses exec, so that Slurm's SIGTERM reaches the program, which then writes its checkpoint.
func (s *Submission) script(arguments []string, more string) string {
	return fmt.Sprintf("#!/bin/sh\ncd %s || exit\nexec %s%s\n", quote(s.Folder), quote(append([]string{s.Program}, arguments...)...), more)
}

// log returns the option for a log file. Slurm would expand a % even in the name of the working folder.
func (s *Submission) log(name string) string {
	return "--output=" + filepath.Join(strings.ReplaceAll(s.Dir, "%", "%%"), name)
}

func (s *Submission) task() (options []string, script string) {
	return slices.Concat([]string{"--job-name=epigpu", "--requeue", "--open-mode=append", s.log("shard-%a.log")}, s.Options, []string{"--array=" + s.Array}),
		s.script(slices.Concat(s.Arguments, []string{"--dir", s.Dir}), fmt.Sprintf(` --shard "$SLURM_ARRAY_TASK_ID/%d"`, s.Shards))
}

// merge runs however the array ends, so that it can name what is missing. It needs no GPU.
func (s *Submission) merge(array string) (options []string, script string) {
	options = []string{"--job-name=epigpu-merge", s.log("merge.log")}
	for i := 0; i < len(s.Options); i++ {
		match := forGPU.FindStringSubmatch(s.Options[i])
		if match == nil {
			match = waits.FindStringSubmatch(s.Options[i])
		}
		if match == nil {
			options = append(options, s.Options[i])
		} else if match[2] == "" {
			i++ // its value is the next word
		}
	}
	if s.Array != "" {
		options = append(options, "--dependency=afterany:"+array)
	}
	return options, s.script(append([]string{"merge", s.Dir}, s.Merge...), "")
}

// String returns the script of a task, and in comments how it and the merge are submitted.
func (s *Submission) String() string {
	comment := func(lines string) string {
		return "# " + strings.ReplaceAll(strings.TrimSpace(lines), "\n", "\n# ") + "\n"
	}
	options, script := s.task()
	if script += "\n" + comment("Submitted by: sbatch "+quote(options...)); s.Array == "" {
		script = comment("All shards are done.")
	}
	options, merge := s.merge("ARRAY_ID")
	return script + comment("And then by: sbatch "+quote(options...)+"\n"+merge)
}

// Submit returns the ids of the array, which is empty if there is none, and of the merge.
func (s *Submission) Submit(ctx context.Context) (array, merge string, err error) {
	if strings.Contains(s.Dir, `\`) {
		return "", "", fault.At("--dir", "Slurm cannot write its logs to a path that holds a backslash")
	}
	if s.Array != "" {
		options, script := s.task()
		if array, err = s.sbatch(ctx, options, script); err != nil {
			return "", "", err
		}
	}
	options, script := s.merge(array)
	if merge, err = s.sbatch(ctx, options, script); err != nil && array != "" {
		err = fmt.Errorf("the array %s is submitted, but not its merge: %w", array, err)
	}
	return array, merge, err
}

func (s *Submission) sbatch(ctx context.Context, options []string, script string) (id string, err error) {
	command := exec.CommandContext(ctx, "sbatch", append([]string{"--parsable"}, options...)...)
	var complaints strings.Builder
	command.Stdin, command.Stderr = strings.NewReader(script), &complaints
	printed, err := command.Output()
	if command.Process == nil {
		return "", fmt.Errorf("%w; run this where Slurm is installed, or see the script with --dry-run", err)
	}
	id, _, _ = strings.Cut(strings.TrimSpace(string(printed)), ";")
	if _, notNumber := strconv.Atoi(id); err != nil || notNumber != nil {
		return "", fmt.Errorf("sbatch took no job: %s", strings.TrimSpace(complaints.String()+" "+string(printed)))
	}
	fmt.Fprint(os.Stderr, complaints.String())
	return id, nil
}
