//go:build cgo

package gpu

import (
	"slices"
	"testing"

	"github.com/epigpu/epigpu/internal/models"
	"github.com/epigpu/epigpu/model"
)

func TestTheTableHasTheModelsThatClaimTheGPU(t *testing.T) {
	for _, m := range model.Models() {
		traits := models.Traits(&model.Scenario{Model: m.Name})
		row, has := table[traits.Engine]
		if has != slices.Contains(m.Backends, "gpu") || has && traits.BatchOnly != (row.run == nil) {
			t.Errorf("%s runs on %v, which does not suit the table's row for %q", m.Name, m.Backends, traits.Engine)
		}
	}
}
