package job

import (
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/cespare/xxhash/v2"

	"github.com/epigpu/epigpu/internal/analysis/sweep"
	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/model"
)

// hashFile returns the XXH64 of a file, in hexadecimal.
func hashFile(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	hash := xxhash.New()
	_, err = io.Copy(hash, file)
	return fmt.Sprintf("%016x", hash.Sum64()), err
}

// identity returns the hash that all the shards and checkpoints of the job share, and no other job has.
func (j *Job) identity() (_ string, err error) {
	if j.inputs == nil {
		j.inputs = map[string]string{}
	}
	var scenarios []*model.Scenario
	for _, s := range j.sessions {
		scenarios = append(scenarios, s.Plan.Scenario)
		for _, path := range s.Plan.Scenario.Inputs() {
			if j.inputs[*path] != "" {
				continue
			}
			j.inputs[*path], err = hashFile(*path)
			if err != nil {
				return "", fault.Place(*path, err)
			}
		}
	}
	var axes []sweep.Axis
	if j.sweep != nil {
		axes = j.sweep.Axes
	}
	return identityOf(scenarios, j.inputs, axes), nil
}

// identityOf hashes some scenarios, with the hashes of their files in place of the paths.
func identityOf(scenarios []*model.Scenario, inputs map[string]string, axes []sweep.Axis) string {
	hash := xxhash.New()
	for _, s := range scenarios {
		scenario := *s
		for _, path := range scenario.Inputs() {
			*path = inputs[*path]
		}
		// What is only reported can be chosen anew when the work is resumed or merged.
		scenario.Description = ""
		scenario.Quantiles = nil
		scenario.Also = slices.DeleteFunc(slices.Clone(s.Also), func(column string) bool { return column != model.Load })
		fmt.Fprint(hash, scenario.TOML())
	}
	if len(axes) > 0 {
		fmt.Fprint(hash, axes)
	}
	return fmt.Sprintf("%016x", hash.Sum64())
}
