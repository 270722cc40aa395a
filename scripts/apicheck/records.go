package main

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"go/types"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/exp/apidiff"
	"golang.org/x/tools/txtar"
)

// checksumFile pins the records, in the format of sha256sum.
const checksumFile = "records.sha256"

func checksumLine(path string, content []byte) string {
	return fmt.Sprintf("%x  %s\n", sha256.Sum256(content), filepath.Base(path))
}

// checkRecords fails if the present API breaks that of any record in a folder, or if a record was edited or removed.
func checkRecords(folder string, present types.Importer) error {
	checksums, err := os.ReadFile(filepath.Join(folder, checksumFile))
	if err != nil {
		return err
	}
	paths, err := filepath.Glob(filepath.Join(folder, "*.txtar"))
	if err != nil {
		return err
	}
	listed := strings.Count(string(checksums), "\n")
	if len(paths) == 0 || len(paths) != listed {
		return fmt.Errorf("%s has %d records, and %s lists %d", folder, len(paths), checksumFile, listed)
	}
	var failures []error
	for _, path := range paths {
		record, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		if !strings.Contains(string(checksums), checksumLine(path, record)) {
			return fmt.Errorf("%s does not match its checksum; a released record is never rewritten", path)
		}
		if err := compare(record, present); err != nil {
			failures = append(failures, fmt.Errorf("the API breaks that of %s:\n%w", path, err))
		}
	}
	return errors.Join(failures...)
}

// compare returns an error with a line for each incompatible change from a record to the present API.
func compare(record []byte, present types.Importer) error {
	released := newRelease(record, present)
	var failures []error
	for _, section := range released.record.Files {
		before, err := released.Import(section.Name)
		if err != nil {
			return err
		}
		after, err := present.Import(section.Name)
		if err != nil {
			return err
		}
		for _, change := range apidiff.Changes(before, after).Changes {
			if !change.Compatible {
				failures = append(failures, fmt.Errorf("  %s: %s", before.Name(), change.Message))
			}
		}
	}
	return errors.Join(failures...)
}

// addRecord writes the present API of some packages as a new record, and pins it.
func addRecord(folder, name string, present types.Importer, packages []string) error {
	path := filepath.Join(folder, name+".txtar")
	if _, err := os.Stat(path); err == nil {
		return fmt.Errorf("%s exists; a released record is never rewritten", path)
	}
	record, err := makeRecord(present, packages)
	if err != nil {
		return err
	}
	// An API that leans on an unexported or internal type cannot be written down whole, and shows here.
	if err := compare(record, present); err != nil {
		return fmt.Errorf("the record would not match the API that it is made from:\n%w", err)
	}
	checksumPath := filepath.Join(folder, checksumFile)
	checksums, err := os.ReadFile(checksumPath)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if err := os.WriteFile(path, record, 0o644); err != nil {
		return err
	}
	return os.WriteFile(checksumPath, append(checksums, checksumLine(path, record)...), 0o644)
}

func makeRecord(present types.Importer, packages []string) ([]byte, error) {
	record := txtar.Archive{Comment: []byte("The exported API of a release, written by scripts/apicheck. It is never edited.\n\n")}
	for _, path := range packages {
		pkg, err := present.Import(path)
		if err != nil {
			return nil, err
		}
		source, err := declarations(pkg)
		if err != nil {
			return nil, err
		}
		record.Files = append(record.Files, txtar.File{Name: path, Data: source})
	}
	return txtar.Format(&record), nil
}
