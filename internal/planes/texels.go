package planes

// MaxTextureSide is the least limit on a texture's width and height that OpenGL 4.3 allows.
const MaxTextureSide = 16384

// A Texture is how a lattice lies in a state texture. A texel holds a group of 32 cells, one plane a
// channel; past four planes a group takes two texels. A lattice taller than a texture is folded into
// columns that stand side by side. shaders/state.glsl reads this layout.
type Texture struct {
	Layout
	Channels int // 1, 2 or 4
	Texels   int // a group
	Rows     int // height of the texture
	Folds    int
}

// Texture lays the lattice out in a texture of at most maxRows rows.
func (l Layout) Texture(maxRows int) Texture {
	t := Texture{Layout: l, Channels: 4, Texels: (l.Depth + 3) / 4, Folds: (l.Height + maxRows - 1) / maxRows}
	if l.Depth <= 2 {
		t.Channels = l.Depth
	}
	t.Rows = (l.Height + t.Folds - 1) / t.Folds
	return t
}

// Columns is the width of the texture.
func (t Texture) Columns() int { return t.Groups() * t.Texels * t.Folds }

// A Patch is a run of lattice rows and the rectangle of texels that holds them.
type Patch struct {
	From, To            int // lattice rows
	X, Y, Width, Height int32
}

// Patches covers the lattice rows from..to-1 in pieces of about a megabyte.
func (t Texture) Patches(from, to int) (patches []Patch) {
	width := t.Groups() * t.Texels
	most := max(1, 1<<18/(width*t.Channels))
	for from < to {
		fold, y := from/t.Rows, from%t.Rows
		rows := min(to-from, t.Rows-y, most)
		patches = append(patches, Patch{from, from + rows, int32(fold * width), int32(y), int32(width), int32(rows)})
		from += rows
	}
	return patches
}

// Buffer returns room for the texels of so many rows, in the memory of old if they fit.
func (t Texture) Buffer(old []uint32, rows int) []uint32 {
	return append(old[:0], make([]uint32, rows*t.Groups()*t.Texels*t.Channels)...)
}

// Encode writes the texels of all of g's rows.
func (t Texture) Encode(g *Grid, texels []uint32) {
	stride, groups, size := t.Stride(), t.Groups(), t.Texels*t.Channels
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
	stride, groups, size := t.Stride(), t.Groups(), t.Texels*t.Channels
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
