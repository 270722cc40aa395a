// Command apicheck holds the library's exported API to that of every release. Run it in the root of the module:
//
//	go run ./scripts/apicheck                  fails if apidiff finds an incompatible change
//	go run ./scripts/apicheck -record NAME     adds the record of a release
//
// A record is Go declarations without bodies, in one txtar file with a section for each package. The apidiff command
// keeps compiler export data instead, which is binary, holds the paths of source files, and changes with Go's version.
package main

import (
	"flag"
	"fmt"
	"os"
)

const (
	module = "github.com/epigpu/epigpu"
	// recordFolder holds a record of each release, and the list of their checksums.
	recordFolder = "scripts/apicheck/released"
)

// library lists the packages whose exported names are promised to keep working.
var library = []string{module + "/model/network", module + "/model", module + "/cpu", module + "/gpu", module + "/analysis"}

// sealed lists the interfaces whose documentation says that only this module implements them, and that
// later releases may therefore add methods.
var sealed = []string{module + "/model.Backend", module + "/model.Simulation"}

func main() {
	name := flag.String("record", "", "add the record of a release with this name")
	source := flag.String("source", ".", "the folder of the module whose API is read")
	flag.Parse()
	if err := run(*name, *source); err != nil {
		fmt.Fprintln(os.Stderr, "apicheck:", err)
		os.Exit(1)
	}
}

func run(name, source string) error {
	present, err := load(source, library)
	if err != nil {
		return err
	}
	if name != "" {
		return addRecord(recordFolder, name, present, library)
	}
	return checkRecords(recordFolder, present)
}
