package planes_test

import (
	"image"
	"slices"
	"testing"

	"github.com/epigpu/epigpu/internal/state/planes"
)

func TestTexelsHoldAPlaneInEachChannel(t *testing.T) {
	// A texture has 1, 2 or 4 channels, and a group takes two texels if it needs more.
	wordsPerGroup := map[int]int{1: 1, 2: 2, 3: 4, 4: 4, 5: 8, 6: 8, 7: 8, 8: 8}
	var texels []uint32
	for _, s := range samples() {
		var want []uint32
		for y := range s.cells {
			for group := range s.grid.Groups() {
				for p := range wordsPerGroup[s.grid.Depth] {
					want = append(want, s.planeOfGroup(group, y, p))
				}
			}
		}
		texture := s.grid.Texture(planes.MaxTextureSide)
		whole := texture.Patches(0, s.grid.Height)[0]
		texels = texture.Buffer(texels, whole)
		texture.Encode(whole, s.grid, 0, texels)
		if !slices.Equal(texels, want) {
			t.Fatalf("%+v: got the texels %x, want %x", texture, texels, want)
		}

		decoded := planes.New(s.grid.Layout)
		for i := range decoded.Words {
			decoded.Words[i] = 1<<64 - 1
		}
		texture.Decode(whole, want, decoded, 0)
		if !slices.Equal(decoded.Words, s.grid.Words) {
			t.Fatalf("%+v: Decode gives other words", texture)
		}
	}
}

func TestAPatchOfSomeColumnsTouchesNoOthers(t *testing.T) {
	from := planes.New(planes.LayoutFor(200, 9, 32))
	for y := range from.Height {
		for x := range from.Width {
			from.Set(x, y, uint8(1+(x+7*y)%31))
		}
	}
	texture := from.Texture(planes.MaxTextureSide)
	// The columns 70..194 are widened to 64..199, which are the groups 2 to 6, with two texels each.
	patches := texture.PatchesOf(image.Rect(70, 3, 195, 5))
	want := planes.Patch{From: 3, To: 5, X: 4, Y: 3, Width: 10, Height: 2}
	if !slices.Equal(patches, []planes.Patch{want}) {
		t.Fatalf("got %+v, want %+v", patches, want)
	}
	texels := texture.Buffer(nil, want)
	texture.Encode(want, from.Rows(2, 9), 2, texels)
	texture.SetGroup(want, texels, from.UniformGroup(3, 4, 21))
	to := planes.New(from.Layout)
	texture.Decode(want, texels, to, 0)
	for y := range to.Height {
		for x := range to.Width {
			var state uint8
			switch at := image.Pt(x, y); {
			case at.In(image.Rect(96, 4, 128, 5)):
				state = 21
			case at.In(image.Rect(64, 3, 200, 5)):
				state = from.At(x, y)
			}
			if to.At(x, y) != state {
				t.Fatalf("cell %d,%d is in state %d, want %d", x, y, to.At(x, y), state)
			}
		}
	}
}

func TestSlabsByHand(t *testing.T) {
	// Textures of 48 rows have 32 between their margins, so 100 rows need four slabs, of 25 rows each.
	texture := planes.LayoutFor(70, 100, 32).Texture(48)
	if texture.Slabs != 4 || texture.Rows() != 25+2*8 || texture.Columns() != 3*2 {
		t.Fatalf("%+v has %d rows and %d columns", texture, texture.Rows(), texture.Columns())
	}
	want := []planes.Patch{
		{From: 45, To: 50, Slab: 1, Y: 8 + 20, Width: 6, Height: 5},
		{From: 50, To: 60, Slab: 2, Y: 8, Width: 6, Height: 10},
	}
	if got := texture.Patches(45, 60); !slices.Equal(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
	if whole := planes.LayoutFor(70, 48, 32).Texture(48); whole.Slabs != 1 || whole.Rows() != 48 {
		t.Errorf("a lattice that just fits has %d slabs of %d rows", whole.Slabs, whole.Rows())
	}
}

func TestPatchesCoverALatticeWithinTheLimits(t *testing.T) {
	for _, l := range []planes.Layout{
		planes.LayoutFor(100, 33, 2),
		planes.LayoutFor(1001, 997, 9),
		planes.LayoutFor(planes.MaxSide, 3000, 256),
		planes.LayoutFor(40, planes.MaxSide, 3),
	} {
		for _, maxRows := range []int{4 * planes.Halo, 100, planes.MaxTextureSide} {
			texture := l.Texture(maxRows)
			rowBytes := 4 * texture.Channels * texture.Columns()
			if texture.Rows() > maxRows || texture.Columns() > planes.MaxTextureSide || texture.Rows()*rowBytes > 256<<20 {
				t.Fatalf("%+v is %d by %d texels", texture, texture.Columns(), texture.Rows())
			}
			covered := 0
			for _, patch := range texture.Patches(0, l.Height) {
				inSlab := patch.From >= texture.Top(patch.Slab) && patch.To <= texture.Top(patch.Slab+1)
				inMargins := int(patch.Y) >= texture.Margin && int(patch.Y+patch.Height) <= texture.Rows()-texture.Margin
				if patch.From != covered || !inSlab || !inMargins || int(patch.Height)*rowBytes > 1<<20 {
					t.Fatalf("%+v: after row %d comes %+v", texture, covered, patch)
				}
				covered = patch.To
			}
			if covered != l.Height {
				t.Errorf("%+v: the patches end at row %d", texture, covered)
			}
		}
	}
}
