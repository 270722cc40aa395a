package slurm

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/kballard/go-shellquote"

	"github.com/epigpu/epigpu/internal/base/fault"
)

// An Option is one of the user's options for sbatch.
type Option struct {
	// name is the long one, in full, however the user wrote it.
	name, value string
	// words are the arguments that pass the option on.
	words []string
}

// Options is a list of options for sbatch, in the user's order.
type Options []Option

// The options of sbatch must be known to tell an abbreviation, and a value from the next option.
var (
	switches = strings.Fields(`consolidate-segments contiguous help hold ignore-pbs no-requeue overcommit oversubscribe
		parsable quiet reboot spread-job spread-segments stepmgr test-only usage use-min-nodes verbose version wait`)
	// The value of these may be left out, so it must be in the same word.
	optionalValue = strings.Fields(`exclusive get-user-env nice no-kill oom-kill-step propagate requeue resv-ports`)
	requiredValue = strings.Fields(`account acctg-freq array batch bb bbf begin chdir cluster-constraint clusters comment
		constraint container container-id core-spec cores-per-socket cpu-freq cpus-per-gpu cpus-per-task deadline delay-boot
		dependency distribution error exclude export export-file extra extra-node-info gid gpu-bind gpu-freq gpus gpus-per-node
		gpus-per-socket gpus-per-task gres gres-flags hint input job-name kill-on-invalid-dep licenses mail-type mail-user
		mcs-label mem mem-bind mem-per-cpu mem-per-gpu mincpus network nodefile nodelist nodes ntasks ntasks-per-core
		ntasks-per-gpu ntasks-per-node ntasks-per-socket open-mode output partition power prefer priority profile qos
		reservation segment signal sockets-per-node switches thread-spec threads-per-core time time-min tmp tres-bind
		tres-per-task uid wait-all-nodes wckey wrap`)
	longNames = slices.Concat(switches, optionalValue, requiredValue)

	shortNames = map[rune]string{
		'A': "account", 'a': "array", 'B': "extra-node-info", 'b': "begin", 'C': "constraint", 'c': "cpus-per-task",
		'D': "chdir", 'd': "dependency", 'e': "error", 'F': "nodefile", 'G': "gpus", 'H': "hold", 'h': "help", 'i': "input",
		'J': "job-name", 'k': "no-kill", 'L': "licenses", 'M': "clusters", 'm': "distribution", 'N': "nodes", 'n': "ntasks",
		'O': "overcommit", 'o': "output", 'p': "partition", 'Q': "quiet", 'q': "qos", 'S': "core-spec", 's': "oversubscribe",
		't': "time", 'V': "version", 'v': "verbose", 'W': "wait", 'w': "nodelist", 'x': "exclude",
	}
)

// SplitOptions divides options for sbatch as a shell would, without expanding anything, and reads them as
// sbatch would. It refuses those with which sbatch would not queue our script.
func SplitOptions(s string) (Options, error) {
	words, err := shellquote.Split(s)
	if err != nil || len(words) == 0 {
		return nil, notOptions(s)
	}
	var options Options
	for len(words) > 0 {
		read, err := readWord(words[0])
		if err != nil {
			return nil, err
		}
		words = words[1:]
		last := &read[len(read)-1]
		if last.takesNext(words) {
			if len(words) == 0 {
				return nil, fault.New("%s needs a value", last.words[0])
			}
			last.value = words[0]
			last.words = append(last.words, words[0])
			words = words[1:]
		}
		options = append(options, read...)
	}
	for _, o := range options {
		if err := o.check(); err != nil {
			return nil, err
		}
	}
	return options, nil
}

func notOptions(s string) error {
	return fault.New(`expected options of sbatch, such as "--partition=gpu --time=2:00:00", not %q`, s)
}

// readWord returns the options in a word: one long one, or some short ones.
func readWord(word string) (Options, error) {
	switch {
	case word == ":":
		return nil, fault.New("a : starts a heterogeneous job, which a job array cannot be")
	case !strings.HasPrefix(word, "-") || strings.Trim(word, "-") == "":
		return nil, notOptions(word) // sbatch would take it for the script.
	case strings.HasPrefix(word, "--"):
		typed, value, _ := strings.Cut(word[2:], "=")
		name, err := expand(typed)
		return Options{{name, value, []string{word}}}, err
	}
	var options Options
	for i, letter := range word[1:] {
		if !unicode.IsLetter(letter) {
			return nil, notOptions(word)
		}
		name := shortNames[letter]
		if !slices.Contains(switches, name) {
			// The rest of the word is its value.
			rest := word[1+i:]
			return append(options, Option{name, strings.TrimPrefix(rest, string(letter)), []string{"-" + rest}}), nil
		}
		options = append(options, Option{name, "", []string{"-" + string(letter)}})
	}
	return options, nil
}

// expand returns the name that a long option abbreviates. One that we do not know may be a plugin's, or newer.
func expand(typed string) (string, error) {
	matches := slices.DeleteFunc(slices.Clone(longNames), func(name string) bool { return !strings.HasPrefix(name, typed) })
	switch {
	case typed == "cluster":
		return "clusters", nil // sbatch takes both spellings.
	case len(matches) == 0 || slices.Contains(matches, typed):
		return typed, nil
	case len(matches) > 1:
		return "", fault.New("--%s could be any of --%s", typed, strings.Join(matches, ", --"))
	}
	return matches[0], nil
}

// takesNext reports whether the option's value is the first of the words that follow it.
func (o Option) takesNext(following []string) bool {
	if o.value != "" || strings.HasSuffix(o.words[0], "=") {
		return false
	}
	if slices.Contains(longNames, o.name) {
		return slices.Contains(requiredValue, o.name)
	}
	return len(following) > 0 && !strings.HasPrefix(following[0], "-") && following[0] != ":"
}

func (o Option) check() error {
	switch {
	case o.name == "array" || o.name == "wrap":
		return fault.New("%s is set by epigpu itself", o.words[0])
	case slices.Contains([]string{"test-only", "help", "usage", "version"}, o.name), o.name == "gres" && o.value == "help":
		return fault.New("with %s sbatch submits nothing; --dry-run shows what would be submitted", strings.Join(o.words, " "))
	}
	return nil
}

// forGPU matches the options that ask for a GPU, or have no meaning without one. Shares of a GPU go by
// other names among the generic resources, and a merge needs none of those.
var forGPU = regexp.MustCompile(`^(gpu|gres|tres-)|-per-gpu$`)

// givesGPU reports whether a job with the option may hold a GPU. One that has a node to itself holds all of the node's.
func (o Option) givesGPU() bool {
	return forGPU.MatchString(o.name) || o.name == "exclusive" && o.value != "user" && o.value != "mcs"
}

// without returns the options but for those of some names.
func (options Options) without(names ...string) Options {
	return slices.DeleteFunc(slices.Clone(options), func(o Option) bool { return slices.Contains(names, o.name) })
}

// lookUp returns the value of an option. The last one counts.
func (options Options) lookUp(name string) (value string, given bool) {
	for _, o := range options {
		if o.name == name {
			value, given = o.value, true
		}
	}
	return value, given
}

func (options Options) has(name string) bool {
	_, given := options.lookUp(name)
	return given
}

// on returns the options of a job that must run on a cluster. With no name, they are as they were.
func (options Options) on(cluster string) Options {
	if cluster == "" {
		return options
	}
	return append(options.without("clusters"), Option{"clusters", cluster, []string{"--clusters=" + cluster}})
}

func (options Options) words() (words []string) {
	for _, o := range options {
		words = append(words, o.words...)
	}
	return words
}

// optionInVariable returns the option that an entry of the environment, such as SBATCH_GPUS=1, stands for.
func optionInVariable(entry string) Option {
	variable, value, _ := strings.Cut(entry, "=")
	name, is := strings.CutPrefix(variable, "SBATCH_")
	if !is {
		return Option{}
	}
	name = strings.ToLower(strings.TrimSuffix(name, "_INX")) // The variable of --array is SBATCH_ARRAY_INX.
	return Option{name: strings.ReplaceAll(name, "_", "-"), value: value}
}
