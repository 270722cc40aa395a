package cpu

import (
	"testing"

	"github.com/epigpu/epigpu/internal/models"
	"github.com/epigpu/epigpu/model"
)

func TestEveryModelHasATunedEngine(t *testing.T) {
	for _, m := range model.Models() {
		traits := models.Traits(&model.Scenario{Model: m.Name})
		row, has := tunedEngines[traits.Engine]
		if !has || traits.BatchOnly != (row.run == nil) || traits.BatchOnly && row.batch == nil {
			t.Errorf("%s: the table has no row %q, or one that does not suit its traits", m.Name, traits.Engine)
		}
	}
}

func TestEveryReferenceEngineChecksATunedOne(t *testing.T) {
	for name, reference := range referenceEngines {
		if tuned, has := tunedEngines[name]; !has || (tuned.run == nil) != (reference.run == nil) {
			t.Errorf("the reference for %s has no tuned engine of its kind", name)
		}
	}
}
