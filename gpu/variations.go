//go:build cgo

package gpu

import (
	"cmp"
	"iter"

	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/plan"
)

// A variation is a way to run a plan that the device would take only at another size, or after tuning.
type variation struct {
	name       string
	overrides  device.Overrides
	maxTexture int
}

// variationsOf lists every shape, slabs, bands and active tiles, as far as a plan's engine has them.
func variationsOf(p *plan.Plan) []variation {
	const slabRows, bandWork = 48, 1 << 10
	var all []variation
	if shapes := table[p.Engine].shapes; shapes != nil {
		// With room for no tile, the whole lattice is stepped.
		whole := &device.Tiling{TilesPerDispatch: device.SafeWork}
		if p.Runs > 1 {
			whole = nil
		}
		for _, shape := range shapes(p) {
			name := text.Count(shape.Words, "word") + " and " + text.Count(shape.Stages, "stage")
			all = append(all, variation{name: name, overrides: device.Overrides{ForcedShape: &shape, ForcedTiling: whole}})
		}
	}
	if p.HasCells() && p.Runs == 1 {
		all = append(all, variation{name: "in slabs", maxTexture: slabRows})
	}
	if p.Structure == plan.Lattice && p.Runs == 1 && len(p.Mixing.Start) == 0 {
		tiles := device.Overrides{ForcedTiling: &device.Tiling{MaxShare: 1, TilesPerDispatch: 100}}
		all = append(all,
			variation{name: "by active tiles", overrides: tiles},
			variation{name: "by active tiles, in slabs", overrides: tiles, maxTexture: slabRows})
	}
	if p.OnGraph() {
		all = append(all, variation{name: "in textures", overrides: device.Overrides{ForcedTextures: true}})
	}
	return append(all, variation{name: "in bands", overrides: device.Overrides{ForcedWork: bandWork}})
}

// Variations yields the name of each way in which the device can run a plan, and meanwhile makes it take that way. The first,
// which has no name, is its own choice. A failure in one does not stop the next. Package selfcheck calls it.
func (b *backend) Variations(p *plan.Plan, all bool) iter.Seq[string] {
	return func(yield func(string) bool) {
		d := b.device
		maxTexture := d.MaxTexture
		defer func() { d.Overrides, d.MaxTexture = device.Overrides{}, maxTexture }()
		variations := []variation{{}}
		if all {
			variations = append(variations, variationsOf(p)...)
		}
		for _, v := range variations {
			d.Forgive()
			d.Overrides, d.MaxTexture = v.overrides, cmp.Or(v.maxTexture, maxTexture)
			if !yield(v.name) {
				return
			}
		}
	}
}
