package sampling

import "math"

// A ziggurat (Marsaglia and Tsang, 2000) covers the density e^-x with 256 layers of equal area. Layer i
// reaches to edge[i]; the lowest stands for the tail too. math/rand has the same method, but through an
// interface for each draw it costs several times as much.
var ziggurat = func() (z struct{ edge, height [257]float64 }) {
	const tail, area = 7.69711747013104972, 0.0039496598225815571993
	z.edge[0], z.edge[1] = area*math.Exp(tail), tail
	for i := 1; i < 256; i++ {
		z.height[i] = math.Exp(-z.edge[i])
		z.edge[i+1] = max(-math.Log(z.height[i]+area/z.edge[i]), 0)
	}
	z.edge[256], z.height[256] = 0, 1
	return z
}()

// Exponentials returns n draws of mean 1, which last until the next call.
func (d *Draws) Exponentials(n int) []float64 {
	if len(d.waiting) < n {
		d.makeExponentials(n)
	}
	taken := d.waiting[:n]
	d.waiting = d.waiting[n:]
	return taken
}

// Exponential returns one draw of mean 1.
func (d *Draws) Exponential() float64 { return d.Exponentials(1)[0] }

func (d *Draws) makeExponentials(n int) {
	if len(d.room) < n+len(d.words) {
		d.room = make([]float64, 2*n+len(d.words))
	}
	made := copy(d.room, d.waiting)
	for ; made < n; made += len(d.words) {
		d.refill()
		words, out := d.words, d.room[made:][:len(d.words)]
		d.next = len(d.words)
		for i, word := range &words {
			layer := int(uint8(word))
			out[i] = unit(word) * ziggurat.edge[layer]
			if out[i] >= ziggurat.edge[layer+1] {
				out[i] = d.atTheEdge(layer, out[i])
			}
		}
	}
	d.waiting = d.room[:made]
}

// atTheEdge settles a point that may lie above the curve. If it does, any fresh draw will do.
func (d *Draws) atTheEdge(layer int, x float64) float64 {
	z := &ziggurat
	if layer == 0 {
		return z.edge[1] - math.Log(1-d.Uniform())
	}
	if z.height[layer]+d.Uniform()*(z.height[layer+1]-z.height[layer]) < math.Exp(-x) {
		return x
	}
	return -math.Log(1 - d.Uniform())
}
