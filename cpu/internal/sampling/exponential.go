package sampling

import "math"

// Exponential draws are made by Marsaglia and Tsang's ziggurat method. Package math/rand has the same method, but it
// goes through an interface for each draw, which costs several times as much.

// zigguratLayers is the number of values of a byte, since the lowest byte of a word chooses the layer.
const zigguratLayers = 256

// A zigguratTable covers the density e^-x with layers of equal area. Layer i reaches from x = 0 to edge[i], and from
// height[i] up to height[i+1]. The lowest layer stands for the tail too.
type zigguratTable struct {
	edge, height [zigguratLayers + 1]float64
}

var ziggurat = newZiggurat()

func newZiggurat() (z zigguratTable) {
	const (
		tailStart = 7.69711747013104972
		layerArea = 0.0039496598225815571993
	)
	z.edge[0] = layerArea * math.Exp(tailStart)
	z.edge[1] = tailStart
	for i := 1; i < zigguratLayers; i++ {
		z.height[i] = math.Exp(-z.edge[i])
		z.edge[i+1] = max(-math.Log(z.height[i]+layerArea/z.edge[i]), 0)
	}
	z.edge[zigguratLayers] = 0
	z.height[zigguratLayers] = 1
	return z
}

// Exponentials returns n draws of mean 1. The caller may change them, and they last until the next call.
func (d *Draws) Exponentials(n int) []float64 {
	if len(d.exponentials) < n {
		d.makeExponentials(n)
	}
	taken := d.exponentials[:n]
	d.exponentials = d.exponentials[n:]
	return taken
}

// Exponential returns one draw of mean 1.
func (d *Draws) Exponential() float64 { return d.Exponentials(1)[0] }

// makeExponentials turns whole batches into exponential draws, until at least n are unused.
func (d *Draws) makeExponentials(n int) {
	if len(d.exponentialBuffer) < n+BatchSize {
		d.exponentialBuffer = make([]float64, 2*n+BatchSize)
	}
	made := copy(d.exponentialBuffer, d.exponentials)
	for made < n {
		d.refill()
		words := d.words // This is a copy, since wedgeOrTail makes the next batch.
		d.next = BatchSize
		out := d.exponentialBuffer[made:][:BatchSize]
		for i, word := range &words {
			layer := int(uint8(word))
			out[i] = toUniform(word) * ziggurat.edge[layer]
			if out[i] >= ziggurat.edge[layer+1] {
				out[i] = d.wedgeOrTail(layer, out[i])
			}
		}
		made += BatchSize
	}
	d.exponentials = d.exponentialBuffer[:made]
}

// wedgeOrTail settles a point at the end of its layer, where it may lie above the curve.
func (d *Draws) wedgeOrTail(layer int, x float64) float64 {
	z := &ziggurat
	if layer == 0 {
		// The distribution has no memory, so its tail is itself, shifted.
		return z.edge[1] - math.Log(1-d.Uniform())
	}
	height := z.height[layer] + d.Uniform()*(z.height[layer+1]-z.height[layer])
	if height < math.Exp(-x) {
		return x
	}
	// The point is rejected. Any fresh draw will do in its place, so this one is by inversion.
	return -math.Log(1 - d.Uniform())
}
