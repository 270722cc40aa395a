package slurm

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/store/job"
)

// quote joins words into a shell command. It puts any but a plain word in single quotes, within which a shell
// treats nothing specially.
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

// severalShards is the script of a task whose shards are dealt to it in turn from a list. The shell has to
// stay, so it passes Slurm's signal on, and waits while the program writes its checkpoint.
const severalShards = `stopped= child= status=0 place=0
trap 'stopped=1' TERM INT
make_shard() {
  %[1]s --shard "$1/%[2]d" &
  child=$!
  [ -n "$stopped" ] || wait "$child" || status=$?
  [ -n "$stopped" ] || return 0
  trap '' TERM INT
  kill -TERM "$child" 2>/dev/null
  wait
  exit 1
}
for range in %[3]s; do
  shard=${range%%-*}
  while [ "$shard" -le "${range#*-}" ]; do
    [ -z "$stopped" ] || exit 1
    [ $((place %% %[4]d)) -ne "$SLURM_ARRAY_TASK_ID" ] || make_shard "$shard"
    shard=$((shard + 1))
    place=$((place + 1))
  done
done
exit "$status"
`

func (s *Submission) script(body string) string {
	return fmt.Sprintf("#!/bin/sh\ncd %s || exit\n%s", quote(s.Folder), body)
}

// log returns the option for a log file. Slurm would expand a % even in the name of the working folder.
func (s *Submission) log(name string) string {
	return "--output=" + filepath.Join(strings.ReplaceAll(s.Dir, "%", "%%"), name)
}

// userOptions returns the user's options, and the environment, without those that a job must not have.
// None has --quiet, under which sbatch would not tell the job's id.
func (s *Submission) userOptions(unwanted func(Option) bool) (words, environment []string) {
	options := slices.DeleteFunc(s.Options.without("quiet"), unwanted).on(s.queued.cluster())
	environment = slices.DeleteFunc(os.Environ(), func(entry string) bool {
		o := optionInVariable(entry)
		return unwanted(o) || o.name == "array" || o.name == "quiet"
	})
	return options.words(), environment
}

// arrayBatch returns the job array. It leaves the user's --wait to the merge, which must be queued while the array
// runs, and ends last.
func (s *Submission) arrayBatch() batch {
	command := quote(slices.Concat([]string{s.Program}, s.Arguments, []string{"--dir", s.Dir})...)
	log := "shard-%a.log"
	indexes := job.Ranges(s.next.Shards)
	// With exec, Slurm's SIGTERM reaches the program, which then writes its checkpoint.
	body := fmt.Sprintf("exec %s --shard \"$SLURM_ARRAY_TASK_ID/%d\"\n", command, s.Shards)
	if s.next.Tasks != 0 {
		body = fmt.Sprintf(severalShards, command, s.Shards, strings.ReplaceAll(indexes, ",", " "), s.next.Tasks)
		log = "task-%A-%a.log"
		indexes = fmt.Sprintf("0-%d", s.next.Tasks-1)
	}
	theirs, environment := s.userOptions(func(o Option) bool { return o.name == "wait" })
	ours := []string{"--job-name=epigpu", "--requeue", "--open-mode=append", s.log(log)}
	options := slices.Concat(ours, theirs, []string{"--array=" + indexes})
	return batch{options: options, script: s.script(body), environment: environment}
}

// mergeBatch returns the merge, which needs no GPU. It runs however the arrays end, so that it can name the
// shards that are missing.
func (s *Submission) mergeBatch(after []string) batch {
	theirs, environment := s.userOptions(func(o Option) bool { return o.givesGPU() || o.name == "dependency" })
	options := append([]string{"--job-name=epigpu-merge", s.log("merge.log")}, theirs...)
	if len(after) > 0 {
		options = append(options, "--dependency="+afterAny(after))
	}
	command := quote(append([]string{s.Program, "merge", s.Dir}, s.Merge...)...)
	return batch{options: options, script: s.script("exec " + command + "\n"), environment: environment}
}

func afterAny(ids []string) string { return "afterany:" + strings.Join(ids, ":") }

// String returns the script of a task, and in comments how it and the merge are submitted.
func (s *Submission) String() string {
	comment := func(lines string) string {
		return "# " + strings.ReplaceAll(strings.TrimSpace(lines), "\n", "\n# ") + "\n"
	}
	script := comment("All shards are done.")
	after := s.queued.arrayIDs()
	if len(s.next.Shards) > 0 {
		b := s.arrayBatch()
		script = b.script + "\n" + comment("Submitted by: sbatch "+quote(b.options...))
		after = append(after, "ARRAY_ID")
	} else if len(after) > 0 {
		script = comment("All shards are done or queued.")
	}
	if s.hasMatchingMerge() {
		return script + comment("The merge is queued already, as job "+s.queued.Merge.ID+".")
	}
	b := s.mergeBatch(after)
	return script + comment("And then by: sbatch "+quote(b.options...)+"\n"+b.script)
}
