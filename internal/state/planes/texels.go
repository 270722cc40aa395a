package planes

import "image"

// MaxTextureSide is the width and height of a texture that every OpenGL 4.3 driver must allow.
const MaxTextureSide = 16384

// Halo is the most time steps that a kernel makes in one pass. Each step reaches one cell further, so it is also the
// number of halo (ghost) rows that the kernel reads above and below its own.
const Halo = 8

// maxSlabBytes keeps a texture well within what drivers allocate, and its counts within 32 bits.
const maxSlabBytes = 256 << 20

// A Texture describes how a lattice is stored in the GPU's textures. A texel holds a group of 32 cells, with one plane
// in each channel, so with more than four planes a group takes two texels. A lattice too large for one texture is cut
// into slabs of rows. Each slab has a texture, with a margin above and below for a copy of its neighbors' rows.
// shaders/state.glsl reads this format.
type Texture struct {
	Layout
	Channels int // A texel has 1, 2 or 4 channels.
	Texels   int // A group takes 1 or 2 texels.
	Slabs    int
	Margin   int // The margin is so many rows, or 0 if there is one slab.
}

// Texture lays the lattice out in textures of at most maxRows rows, which must be 4*Halo or more.
func (l Layout) Texture(maxRows int) Texture {
	t := Texture{Layout: l, Channels: 4, Texels: (l.Depth + 3) / 4}
	if l.Depth <= 2 {
		t.Channels = l.Depth
	}
	return t.InSlabs(maxRows, 4*t.Channels*t.Columns(), Halo)
}

// InSlabs cuts a lattice whose rows take so many bytes into slabs, with a margin if there are several.
func (t Texture) InSlabs(maxRows, rowBytes, margin int) Texture {
	maxRows = min(maxRows, maxSlabBytes/rowBytes)
	t.Slabs = 1
	if t.Height > maxRows {
		t.Slabs = (t.Height-1)/(maxRows-2*margin) + 1 // This divides by the rows between the margins, and rounds up.
		t.Margin = margin
	}
	return t
}

// Columns is the width of a texture, in texels.
func (t Texture) Columns() int { return t.Groups() * t.Texels }

// Rows is the height of a texture, which fits the tallest slab and its margins.
func (t Texture) Rows() int { return (t.Height+t.Slabs-1)/t.Slabs + 2*t.Margin }

// Top returns the row of the lattice at which a slab starts, not counting its margin. Top(t.Slabs) is the Height.
func (t Texture) Top(slab int) int { return slab * t.Height / t.Slabs }

// A Patch is a piece of a lattice that is copied to or from a texture in one call.
type Patch struct {
	// The rows From..To-1 of the lattice lie in this Slab.
	From, To, Slab int
	// In the slab's texture the piece is a rectangle of Width by Height texels, from column X and row Y on.
	X, Y, Width, Height int32
}

// Patches covers the lattice rows from..to-1 in pieces of about a megabyte.
func (t Texture) Patches(from, to int) []Patch { return t.PatchesOf(image.Rect(0, from, t.Width, to)) }

// PatchesOf is Patches for a rectangle of cells, which it widens to whole words of a Grid.
func (t Texture) PatchesOf(cells image.Rectangle) (patches []Patch) {
	const wordsPerPatch = 1 << 18
	firstGroup := cells.Min.X / 64 * 2
	endGroup := min((cells.Max.X+63)/64*2, t.Groups())
	columns := (endGroup - firstGroup) * t.Texels
	maxRows := max(1, wordsPerPatch/(columns*t.Channels))
	slab := 0
	for from := cells.Min.Y; from < cells.Max.Y; {
		rows := min(cells.Max.Y-from, t.Top(slab+1)-from, maxRows)
		if rows <= 0 {
			slab++
			continue
		}
		patches = append(patches, Patch{
			From:   from,
			To:     from + rows,
			Slab:   slab,
			X:      int32(firstGroup * t.Texels),
			Y:      int32(from - t.Top(slab) + t.Margin),
			Width:  int32(columns),
			Height: int32(rows),
		})
		from += rows
	}
	return patches
}

// PatchesOfRegion is Patches for a region.
func (t Texture) PatchesOfRegion(region *Region) (patches []Patch) {
	if region.IsAll() {
		return t.Patches(0, t.Height)
	}
	for cells := range region.Rectangles() {
		patches = append(patches, t.PatchesOf(cells)...)
	}
	return patches
}

// Buffer returns zeroed room for the texels of a patch, in the memory of old if they fit.
func (t Texture) Buffer(old []uint32, patch Patch) []uint32 {
	words := int(patch.Width*patch.Height) * t.Channels
	return append(old[:0], make([]uint32, words)...)
}

// Encode writes the texels of a patch. It takes them from g, which has the rows of the lattice from the row top on.
// An even group is the low half of a word of g, and an odd group the high half.
func (t Texture) Encode(patch Patch, g *Grid, top int, texels []uint32) {
	stride := t.Stride()
	rowWords := stride * t.Depth
	groups := int(patch.Width) / t.Texels
	groupSize := t.Texels * t.Channels
	words := g.Words[(patch.From-top)*rowWords+int(patch.X)/t.Texels/2:]
	// The rows of a narrow patch lie far apart in memory. A short inner loop over them waits for many at once.
	const rowsAtOnce = 16
	for first := 0; first < int(patch.Height); first += rowsAtOnce {
		rows := min(rowsAtOnce, int(patch.Height)-first)
		for p := range t.Depth {
			for group := range groups {
				from := first*rowWords + p*stride + group>>1
				to := (first*groups+group)*groupSize + p
				shift := group & 1 * 32
				for range rows {
					texels[to] = uint32(words[from] >> shift)
					from += rowWords
					to += groups * groupSize
				}
			}
		}
	}
}

// Decode is the inverse of Encode. It leaves the cells outside the patch as they are.
func (t Texture) Decode(patch Patch, texels []uint32, g *Grid, top int) {
	stride := t.Stride()
	firstWord := int(patch.X) / t.Texels / 2
	groups := int(patch.Width) / t.Texels
	groupSize := t.Texels * t.Channels
	for y := patch.From; y < patch.To; y++ {
		row := g.Row(y - top)[firstWord:]
		in := texels[(y-patch.From)*groups*groupSize:]
		for p := range t.Depth {
			plane := row[p*stride:][:(groups+1)/2]
			clear(plane)
			for group := range groups {
				plane[group>>1] |= uint64(in[group*groupSize+p]) << (group & 1 * 32)
			}
		}
	}
}

// SetGroup writes one group among the texels of a patch that holds it.
func (t Texture) SetGroup(patch Patch, texels []uint32, group Group) {
	texel := (group.Y-patch.From)*int(patch.Width) + group.X*t.Texels - int(patch.X)
	copy(texels[texel*t.Channels:], group.Planes[:t.Depth])
}
