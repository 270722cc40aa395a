package main

import (
	"cmp"
	"context"
	"embed"
	"fmt"
	"io"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/epigpu/epigpu/internal/backends"
	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/model"
)

// The scripts of the shells know nothing of the commands. They call epigpu completion --words with the words so far, and
// get a line for each candidate: the word, a tab, and what it is. A first line of filesToo asks for the names of files as well.
const filesToo = ":files"

//go:embed completion
var completionScripts embed.FS

var shells = []string{"bash", "zsh", "fish"}

func completionVerb(_ context.Context, c *command) error {
	c.example = "bash"
	args, err := c.parse(1, 1)
	if err != nil {
		return err
	}
	if !slices.Contains(shells, args[0]) {
		return fault.New("there is no completion for %q%s", args[0], fault.Suggest(args[0], shells))
	}
	script, _ := completionScripts.ReadFile("completion/epigpu." + args[0]) // It is embedded, so reading it cannot fail.
	_, err = os.Stdout.Write(script)
	return err
}

// A candidate is a word that may come next.
type candidate struct{ word, about string }

func plainCandidates(words ...string) (candidates []candidate) {
	for _, word := range words {
		candidates = append(candidates, candidate{word: word})
	}
	return candidates
}

// writeCompletions lists the candidates that begin like the last of some words.
func writeCompletions(ctx context.Context, w io.Writer, words []string) {
	if len(words) == 0 {
		words = []string{""}
	}
	before, current := words[:len(words)-1], words[len(words)-1]
	// Bash cuts --flag=value into three words, and the other shells leave it whole.
	prefix := ""
	before = slices.DeleteFunc(slices.Clone(before), func(word string) bool { return word == "=" })
	if flag, value, joined := strings.Cut(current, "="); joined && flag == "" {
		current = value
	} else if joined && strings.HasPrefix(flag, "--") {
		before, current, prefix = append(before, flag), value, flag+"="
	}

	current = strings.ReplaceAll(current, `\ `, " ")
	if comma := strings.LastIndex(current, ","); comma >= 0 && len(before) > 0 && before[len(before)-1] == "--also" {
		prefix, current = prefix+current[:comma+1], current[comma+1:]
	}

	candidates, files := completeAmong(ctx, verbs, before, current)
	if files {
		fmt.Fprintln(w, filesToo)
	}
	for _, c := range candidates {
		if strings.HasPrefix(c.word, current) {
			fmt.Fprintln(w, strings.TrimSpace(prefix+c.word+"\t"+c.about))
		}
	}
}

// completeAmong returns what may follow some words, of which the first is one of some verbs.
func completeAmong(ctx context.Context, among []verb, before []string, current string) (candidates []candidate, files bool) {
	if len(before) == 0 {
		for _, v := range among {
			candidates = append(candidates, candidate{v.name, v.summary})
		}
		return candidates, false
	}
	at := slices.IndexFunc(among, func(v verb) bool { return v.name == before[0] })
	switch {
	case before[0] == "help":
		return completeAmong(ctx, among, before[1:], current)
	case at < 0:
		return nil, false
	case among[at].name == "graph":
		return completeAmong(ctx, graphVerbs, before[1:], current)
	}
	return declare(ctx, among[at]).complete(before[1:], current)
}

// complete returns what may follow some of the command's arguments.
func (c *command) complete(before []string, current string) (candidates []candidate, files bool) {
	var arguments []string
	var awaiting *pflag.Flag
	for _, word := range before {
		switch {
		case awaiting != nil:
			awaiting = nil
		case strings.HasPrefix(word, "--"):
			if f := c.flags.Lookup(word[2:]); f != nil && f.NoOptDefVal == "" {
				awaiting = f
			}
		default:
			arguments = append(arguments, word)
		}
	}
	switch {
	case awaiting != nil:
		return c.valuesOf(awaiting, arguments)
	case strings.HasPrefix(current, "-"):
		return c.flagCandidates(arguments), false
	}
	return c.argumentCandidates(len(arguments))
}

// shownFlags returns the flags that the help lists for some arguments, with those of their model.
func (c *command) shownFlags(arguments []string) (shown []model.Key) {
	m, hasModel := c.modelOf(arguments)
	if hasModel {
		shown = c.keysOf(m)
	}
	return append(shown, c.ownFlags(m, hasModel && m.Name == arguments[0])...)
}

func (c *command) flagCandidates(arguments []string) (candidates []candidate) {
	for _, flag := range c.shownFlags(arguments) {
		if flag.Help != "" {
			candidates = append(candidates, candidate{"--" + flag.Name, flag.Help})
		}
	}
	return append(candidates, candidate{"--help", "show the flags"})
}

// argumentCandidates returns those for an argument that so many others come before.
func (c *command) argumentCandidates(before int) (candidates []candidate, files bool) {
	switch {
	case c.takesModel() && before == 0:
		for _, m := range model.Models() {
			candidates = append(candidates, candidate{m.Name, m.Summary})
		}
		for _, name := range model.Examples() {
			candidates = append(candidates, candidate{name, "an example"})
		}
		return candidates, true
	case c.name == "examples" && before == 0:
		return plainCandidates(exampleNames()...), false
	case c.name == "completion" && before == 0:
		return plainCandidates(shells...), false
	}
	return nil, !c.takesModel() && before < len(strings.Fields(c.arguments))
}

// listedWords matches a placeholder that spells out its choices, and the choices at the end of the help of a key.
var listedWords = regexp.MustCompile(`^[a-z]+(\|[a-z]+)*$|: [a-z-]+( \(default\))?((,| or|, or) [a-z-]+)+$`)

// valuesOf returns the words that a flag takes, and whether it takes a file.
func (c *command) valuesOf(f *pflag.Flag, arguments []string) (candidates []candidate, files bool) {
	placeholder, help := f.Value.Type(), f.Usage
	for _, flag := range c.shownFlags(arguments) {
		if flag.Name == f.Name {
			placeholder, help = flag.Value, flag.Help
		}
	}
	var words []string
	switch f.Name {
	case "disease":
		words = model.Presets()
	case "backend":
		words = []string{backends.Auto, backends.GPU, backends.CPU, backends.Reference}
	case "also":
		words = []string{model.NewCases, model.Rt, model.Load}
	case "variant":
		words = variantsOf(arguments)
	default:
		listed := cmp.Or(listedWords.FindString(placeholder), listedWords.FindString(help))
		words = strings.Fields(strings.NewReplacer("|", " ", ":", " ", ",", " ", " or ", " ", "(default)", "").Replace(listed))
	}
	isPath := func(kind string) bool { return strings.Contains(placeholder, kind) }
	return plainCandidates(words...), slices.ContainsFunc([]string{"FILE", "DIR", "PATH"}, isPath)
}

// variantsOf names those of the scenario that the first argument names, if it can be read.
func variantsOf(arguments []string) []string {
	if len(arguments) == 0 {
		return nil
	}
	s, err := openScenario(arguments[0])
	if err != nil {
		return nil
	}
	return variantNames(s)
}
