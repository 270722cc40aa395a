package planes

// MaxTextureSide is the least limit on a texture's width and height that OpenGL 4.3 allows.
const MaxTextureSide = 16384

// Halo is the most steps that a kernel makes in one pass, and so the rows that it reads beyond its own.
const Halo = 8

// maxSlabBytes keeps a texture well within what drivers allocate, and its counts within 32 bits.
const maxSlabBytes = 256 << 20

// A Texture is how a lattice lies in state textures. A texel holds a group of 32 cells, one plane a
// channel; past four planes a group takes two texels. A lattice too large for one texture is cut into slabs
// of rows, each with room above and below for a copy of its neighbors' rows. shaders/state.glsl reads this.
type Texture struct {
	Layout
	Channels int // 1, 2 or 4
	Texels   int // a group
	Slabs    int
	Margin   int // Halo, or 0 if there is one slab
}

// Texture lays the lattice out in textures of at most maxRows rows, which must be 4*Halo or more.
func (l Layout) Texture(maxRows int) Texture {
	t := Texture{Layout: l, Channels: 4, Texels: (l.Depth + 3) / 4, Slabs: 1}
	if l.Depth <= 2 {
		t.Channels = l.Depth
	}
	maxRows = min(maxRows, maxSlabBytes/(4*t.Channels*t.Columns()))
	if l.Height > maxRows {
		t.Slabs, t.Margin = (l.Height-1)/(maxRows-2*Halo)+1, Halo
	}
	return t
}

// Columns is the width of a texture.
func (t Texture) Columns() int { return t.Groups() * t.Texels }

// Rows is its height.
func (t Texture) Rows() int { return (t.Height+t.Slabs-1)/t.Slabs + 2*t.Margin }

// Top returns the first row of the lattice that is a slab's own. That of the slab after the last is Height.
func (t Texture) Top(slab int) int { return slab * t.Height / t.Slabs }

// A Patch is a run of lattice rows, and the rows of a slab that hold them.
type Patch struct {
	From, To, Slab   int
	Y, Width, Height int32
}

// Patches covers the lattice rows from..to-1 in pieces of about a megabyte.
func (t Texture) Patches(from, to int) (patches []Patch) {
	most := max(1, 1<<18/(t.Columns()*t.Channels))
	for slab := 0; from < to; {
		if rows := min(to-from, t.Top(slab+1)-from, most); rows > 0 {
			patches = append(patches, Patch{from, from + rows, slab, int32(from - t.Top(slab) + t.Margin), int32(t.Columns()), int32(rows)})
			from += rows
		} else {
			slab++
		}
	}
	return patches
}

// Buffer returns room for the texels of so many rows, in the memory of old if they fit.
func (t Texture) Buffer(old []uint32, rows int) []uint32 {
	return append(old[:0], make([]uint32, rows*t.Groups()*t.Texels*t.Channels)...)
}

// Encode writes the texels of all of g's rows.
func (t Texture) Encode(g *Grid, texels []uint32) {
	stride := t.Stride()
	groups := t.Groups()
	size := t.Texels * t.Channels
	for y := range g.Height {
		row, out := g.Row(y), texels[y*groups*size:]
		for p := range t.Depth {
			for group := range groups {
				out[group*size+p] = uint32(row[p*stride+group>>1] >> (group & 1 * 32))
			}
		}
	}
}

// Decode is the inverse of Encode.
func (t Texture) Decode(texels []uint32, g *Grid) {
	stride := t.Stride()
	groups := t.Groups()
	size := t.Texels * t.Channels
	clear(g.Words)
	for y := range g.Height {
		row, in := g.Row(y), texels[y*groups*size:]
		for p := range t.Depth {
			for group := range groups {
				row[p*stride+group>>1] |= uint64(in[group*size+p]) << (group & 1 * 32)
			}
		}
	}
}
