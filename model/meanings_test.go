package model_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/testkit/plantest"
	"github.com/epigpu/epigpu/model"
)

func TestEveryPresetSaysWhatEverythingMeans(t *testing.T) {
	for _, name := range model.Presets() {
		d, err := model.ReadDisease(name)
		plantest.OK(t, err)
		for _, part := range slices.Concat(d.Compartments, d.Parameters) {
			if d.Meanings[part] == "" {
				t.Errorf("%s does not say what %s is", name, part)
			}
		}
		// A copy of a preset that has no meanings is still written by its name, so that stored work knows it.
		d.Meanings = nil
		if written := (&model.Scenario{Model: "ode", Disease: d}).TOML(); !strings.Contains(written, `disease = "`+name+`"`) {
			t.Errorf("%s is written as %s", name, written)
		}
	}
}

func TestMeaningsAreCheckedAndKept(t *testing.T) {
	const disease = `version = 1
		compartments = ["S", "I"]
		parameters = ["b"]
		transition = [{ from = "S", to = "I", rate = "b", by = "I" }]
		`
	d, err := model.ReadDisease(plantest.File(t, "d.toml", disease+`meanings = { I = 'ill, "in bed"' }`))
	plantest.OK(t, err)
	clone, err := (&model.Scenario{Model: "ode", Disease: d}).Clone()
	plantest.OK(t, err)
	plantest.Equal(t, "the meanings", clone.Disease.Meanings, map[string]string{"I": `ill, "in bed"`})
	for meanings, want := range map[string]string{`{ J = "ill" }`: `d.toml:5: meanings: the disease has no compartment or parameter "J"`, `"ill"`: "expected a table"} {
		_, err := model.ReadDisease(plantest.File(t, "d.toml", disease+"meanings = "+meanings))
		expectInputError(t, err, want)
	}
}
