package main

import (
	"bytes"
	"encoding/json"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/testkit"
)

// What a program takes and writes is found from outside it, so the same code can describe a release and today's program.

// A prober gives arguments to a program, and returns its complaint. Every probe holds a deliberate mistake, so nothing
// is ever simulated. Which mistake the program meets first tells whether it took the arguments before it.
type prober func(args ...string) string

// splitModel divides a command such as "run lattice" into its verb and its model. In "graph stats" both words are the verb.
func splitModel(command []string) (verb []string, modelName string) {
	if len(command) == 2 && command[0] != "graph" {
		return command[:1], command[1]
	}
	return command, ""
}

// hasCommand reports whether the program has a verb, and for a command that names a model, whether the verb takes it.
func (p prober) hasCommand(command []string) bool {
	verb, modelName := splitModel(command)
	if modelName != "" {
		return p.takesKey(verb[0], modelName, "--every")
	}
	return strings.Contains(p.withSurplus(verb), surplusComplaint)
}

// flag returns "--name=" if the command takes the flag with a value, "--name" if it is a switch, and otherwise "".
func (p prober) flag(command []string, name string) string {
	verb, modelName := splitModel(command)
	if modelName != "" && !p.takesKey(verb[0], modelName, name) {
		return ""
	}
	complaint := p.withSurplus(verb, name)
	switch {
	case strings.Contains(complaint, "flag needs an argument: "+name):
		return name + "="
	case strings.Contains(complaint, surplusComplaint):
		return name
	}
	return ""
}

const surplusComplaint = "unexpected argument"

// withSurplus gives a verb more arguments than any verb takes. The program counts them once it has read all the flags.
func (p prober) withSurplus(verb []string, flags ...string) string {
	return p(slices.Concat(verb, []string{"a", "b", "c"}, flags)...)
}

// takesKey reports whether a model takes the flag of a scenario key. Keys are applied in order, so the program either
// objects to the flag, or objects to its value, or goes on to a bad value of --every, which is a key of every model.
func (p prober) takesKey(verb, modelName, name string) bool {
	args := []string{verb, modelName, "--every=never"}
	if name != "--every" {
		args = slices.Insert(args, 2, name+"=1")
	}
	if verb == "sweep" {
		args = append(args, "--vary=description=a,b")
	}
	complaint := p(args...)
	if strings.Contains(complaint, "would ignore") || strings.Contains(complaint, "unknown flag") {
		return false
	}
	return strings.Contains(complaint, name+":") || strings.Contains(complaint, "--every:")
}

// describeOutputs runs a command in a folder. It returns a line for each path in the JSON that the command prints, with
// the type of the value there, and a line with the header of each CSV file that its flags ask for.
func describeOutputs(t *testing.T, program, folder, command string) []string {
	args := strings.Fields(command)
	process := exec.CommandContext(t.Context(), program, args...)
	process.Dir = folder
	var complaint bytes.Buffer
	process.Stderr = &complaint
	printed, err := process.Output()
	// A fit that does not converge exits with 1, and prints its JSON all the same.
	if err != nil && (args[0] != "fit" || process.ProcessState.ExitCode() != 1) {
		t.Fatalf("epigpu %s: %v\n%s", command, err, &complaint)
	}
	var lines []string
	if slices.Contains(args, "--json") {
		paths := map[string]bool{}
		describeJSON(t, "", printed, paths)
		lines = slices.Sorted(maps.Keys(paths))
	}
	for i, arg := range args {
		if !strings.HasSuffix(arg, ".csv") || slices.Contains([]string{"--data", "--arrivals", "--graph"}, args[i-1]) {
			continue
		}
		content, err := os.ReadFile(filepath.Join(folder, arg))
		testkit.OK(t, err)
		header, _, _ := strings.Cut(string(content), "\n")
		lines = append(lines, arg+": "+header)
	}
	return lines
}

// describeJSON adds the path and type of everything within a value, as in ".outcomes.peak.ci[] number". An object
// shows in the paths of its members.
func describeJSON(t *testing.T, path string, value json.RawMessage, paths map[string]bool) {
	switch value[0] {
	case '{':
		var members map[string]json.RawMessage
		testkit.OK(t, json.Unmarshal(value, &members))
		for name, member := range members {
			describeJSON(t, path+"."+name, member, paths)
		}
	case '[':
		var elements []json.RawMessage
		testkit.OK(t, json.Unmarshal(value, &elements))
		paths[path+" array"] = true
		for _, element := range elements {
			describeJSON(t, path+"[]", element, paths)
		}
	case '"':
		paths[path+" string"] = true
	case 't', 'f':
		paths[path+" boolean"] = true
	case 'n':
		paths[path+" null"] = true
	default:
		paths[path+" number"] = true
	}
}
