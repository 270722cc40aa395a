// Command licenses prints the licenses of the modules that are linked into some builds of epigpu, which must travel
// with them. It takes the paths of the builds, and is run within the module.
package main

import (
	"debug/buildinfo"
	"fmt"
	"io"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

func main() {
	if err := write(os.Stdout, os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "licenses:", err)
		os.Exit(1)
	}
}

func write(w io.Writer, programs []string) error {
	modules := map[string]bool{}
	for _, program := range programs {
		info, err := buildinfo.ReadFile(program)
		if err != nil {
			return err
		}
		for _, module := range info.Deps {
			modules[module.Path] = true
		}
	}
	list := exec.Command("go", "list", "-m", "-f", "{{.Path}} {{.Dir}}")
	list.Args = append(list.Args, slices.Sorted(maps.Keys(modules))...)
	list.Stderr = os.Stderr
	printed, err := list.Output()
	if err != nil {
		return fmt.Errorf("go list: %w", err)
	}
	for line := range strings.Lines(string(printed)) {
		module, folder, _ := strings.Cut(strings.TrimSpace(line), " ")
		fmt.Fprintf(w, "\n==== %s ====\n\n", module)
		if err := copyLicenses(w, folder); err != nil {
			return err
		}
	}
	return nil
}

var licenseName = regexp.MustCompile(`(?i)^(licen[sc]e|copying)`)

// copyLicenses writes those in a module's folder, and in the folders directly within it.
func copyLicenses(w io.Writer, folder string) error {
	return filepath.WalkDir(folder, func(path string, entry os.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && path != folder && filepath.Dir(path) != folder:
			return filepath.SkipDir
		case entry.IsDir() || !licenseName.MatchString(entry.Name()):
			return nil
		}
		content, err := os.ReadFile(path)
		if err == nil {
			_, err = w.Write(content)
		}
		return err
	})
}
