package main

import (
	"context"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/epigpu/epigpu/internal/testkit"
)

func TestWhatIsCompleted(t *testing.T) {
	for line, want := range map[string]string{
		"co":                                "compare completion",
		"graph s":                           "stats",
		"view sp":                           ":files spirals",
		"run gh --inf":                      "--infectious-steps",
		"run ode --inf":                     "",
		"run --backend cpu flights --place": "--place-series",
		"run lattice --boundary ":           "wrap closed",
		"run network --quarantine=t":        "--quarantine=traced",
		"run network --quarantine = t":      "traced",
		"run mixed --disease seq":           ":files seqijr",
		"run mixed --csv ":                  ":files",
		"run mixed --beta ":                 "",
		"run policies --variant le":         "leaky quarantine",
		"graph stats g.gml --format ":       "edges matrix adjacency",
		"fit ode --date-order ":             "dmy mdy ymd",
		"run ode --also rt,n":               "rt,new_cases",
		"resume ":                           ":files",
		"completion ":                       "bash zsh fish",
		"walk --":                           "",
	} {
		var printed strings.Builder
		writeCompletions(t.Context(), &printed, strings.Split(line, " "))
		var words []string
		for candidate := range strings.Lines(printed.String()) {
			word, _, _ := strings.Cut(strings.TrimSpace(candidate), "\t")
			words = append(words, word)
		}
		if got := strings.Join(words, " "); got != want {
			t.Errorf("%q is completed by %q, want %q", line, got, want)
		}
	}
}

// Each script types a line that ends in a tab into its shell, and prints what that becomes.
var typeInShell = map[string]string{
	"bash": `source <(epigpu completion bash); COMP_WORDS=($LINE); COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _epigpu; echo "${COMPREPLY[@]}"`,
	"fish": `epigpu completion fish | source; complete -C "$LINE"`,
	"zsh": `zmodload zsh/zpty; zpty shell zsh -f
		zpty -w shell 'autoload -U compinit; compinit -uD; source <(epigpu completion zsh); PS1=; echo READY$((1+1))'
		zpty -r shell seen '*READY2*'
		zpty -w shell "$LINE"$'\t\C-aecho GOT$((1+1)) \C-e END$((1+1))'
		zpty -r shell seen '*GOT2*END2*'; zpty -d shell; echo "${seen##*GOT2}"`,
}

func TestEachShellCompletes(t *testing.T) {
	for _, shell := range shells {
		t.Run(shell, func(t *testing.T) {
			testkit.Tools(t, shell)
			w := newWorkspace(t)
			for line, want := range map[string]string{
				"epigpu view spir": "spirals", "epigpu run gh --infectious": "--infectious-steps", "epigpu run lattice --boundary cl": "closed",
				"epigpu run policies --variant le": `leaky\ quarantine`,
			} {
				ctx, stop := context.WithTimeout(t.Context(), time.Minute)
				command := exec.CommandContext(ctx, shell, "-c", typeInShell[shell])
				command.Dir, command.Env = w.dir, append(os.Environ(), "LINE="+line, "HOME="+w.dir, "TERM=xterm")
				printed, err := command.CombinedOutput()
				stop()
				if shell != "bash" { // Fish prints a word as it is, and zsh's echo has taken the quoting off.
					want = strings.ReplaceAll(want, `\`, "")
				}
				if err != nil || !strings.Contains(string(printed), want) {
					t.Errorf("%s: got %q and %v, want %s", line, printed, err, want)
				}
			}
		})
	}
}
