package internal

import (
	"io/fs"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// A row is a line of the table of folders in docs/architecture.md. Its first cell names a layer, and its second may
// name packages below that.
type row struct {
	folder   string
	packages []string
}

func documentedLayers(t *testing.T) []row {
	t.Helper()
	page, err := fs.ReadFile(root, "docs/architecture.md")
	if err != nil {
		t.Fatal(err)
	}
	_, section, _ := strings.Cut(string(page), "## The folders")
	section, _, _ = strings.Cut(section, "\n## ")
	var rows []row
	for _, line := range regexp.MustCompile("(?m)^\\| `([^`]+)/` \\|(.*)").FindAllStringSubmatch(section, -1) {
		next := row{folder: line[1]}
		for _, name := range regexp.MustCompile("`([^`]+)/`").FindAllStringSubmatch(line[2], -1) {
			next.packages = append(next.packages, line[1]+"/"+name[1])
		}
		rows = append(rows, next)
	}
	return rows
}

// layerOf returns the number of the row that a folder belongs to, which is the one that names most of its path, or -1.
func layerOf(rows []row, folder string) int {
	found := -1
	for i, r := range rows {
		if isWithin(folder, r.folder) && (found < 0 || len(r.folder) > len(rows[found].folder)) {
			found = i
		}
	}
	return found
}

func TestTheManualNamesEveryFolderAndNoOther(t *testing.T) {
	var named []string
	for _, r := range documentedLayers(t) {
		named = append(append(named, r.folder), r.packages...)
	}
	for _, folder := range named {
		if _, err := fs.Stat(root, folder); err != nil {
			t.Errorf("docs/architecture.md names %s, which is not there", folder)
		}
	}
	for _, s := range productSources(t) {
		if !slices.Contains(named, s.folder) {
			t.Errorf("docs/architecture.md does not name %s", s.folder)
			named = append(named, s.folder)
		}
	}
}

func TestNoLayerImportsALaterOne(t *testing.T) {
	rows := documentedLayers(t)
	for _, s := range productSources(t) {
		for _, spec := range s.Imports {
			imported, isOurs := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), module)
			if isOurs && layerOf(rows, imported) > layerOf(rows, s.folder) {
				t.Errorf("%v: %s comes later in the table of docs/architecture.md", at(spec), imported)
			}
		}
	}
}

func TestInternalHasFewFolders(t *testing.T) {
	const most = 16
	entries, err := fs.ReadDir(root, "internal")
	if err != nil {
		t.Fatal(err)
	}
	folders := slices.DeleteFunc(entries, func(entry fs.DirEntry) bool { return !entry.IsDir() })
	if len(folders) > most {
		t.Errorf("internal has %d folders, past the limit of %d; put the new one within its layer", len(folders), most)
	}
}

func TestEveryLargePackageHasTests(t *testing.T) {
	const mostUntested = 200
	lines, tested := map[string]int{}, map[string]bool{}
	for _, s := range sources(t) {
		if s.isTest() {
			tested[s.folder] = true
		} else {
			lines[s.folder] += s.lines
		}
	}
	for folder, n := range lines {
		if n > mostUntested && !tested[folder] {
			t.Errorf("%s has %d lines, and no tests beside them", folder, n)
		}
	}
}
