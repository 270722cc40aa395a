package ensemble

import (
	"cmp"
	"iter"
	"slices"
)

// A Series holds the distribution of each column at each sampling time.
type Series struct {
	// Live has the samples before each run's last, and Last has the last, which stands for all later times too.
	// In both, the histogram of a sample and a column has the index sample*Columns + column.
	Live []Histogram `json:"live"`
	Last []Histogram `json:"last"`
	// Growth has a histogram for each sample, of the increase in the schema's column. A run is in it from its second
	// sample to its last.
	Growth []Histogram `json:"growth,omitempty"`
	// Paths are the trajectories of the first runs, in order.
	Paths []Path `json:"paths"`
	// Trail is a digest of all samples, by which two back ends are compared along the way.
	Trail Digest `json:"trail"`
}

// A Path is the trajectory of one run: its samples, one after another.
type Path struct {
	Run     int     `json:"run"`
	End     int64   `json:"end"`
	Samples []int64 `json:"samples"`
}

func (r *Record) path() Path { return Path{Run: r.Run, End: r.End, Samples: slices.Clone(r.Samples)} }

// grow appends empty histograms until there are n.
func grow(histograms []Histogram, n int) []Histogram {
	for len(histograms) < n {
		histograms = append(histograms, Histogram{Bits: seriesBits})
	}
	return histograms
}

func (s *Series) add(r *Record, schema Schema) {
	if r.Run < MaxPaths || schema.Single {
		s.addPaths(r.path())
	}
	s.Trail += Term(r.Run, hashSamples(r.Samples))
	if schema.Single {
		return
	}
	last := len(r.Samples) - schema.Columns
	s.Live = grow(s.Live, len(r.Samples))
	s.Last = grow(s.Last, len(r.Samples))
	for i, v := range r.Samples[:last] {
		s.Live[i].Add(v)
	}
	for i := last; i < len(r.Samples); i++ {
		s.Last[i].Add(r.Samples[i])
	}
	if schema.Growth != 0 {
		s.addGrowth(r.Samples, schema)
	}
}

func (s *Series) addGrowth(samples []int64, schema Schema) {
	rows := len(samples) / schema.Columns
	s.Growth = grow(s.Growth, rows)
	for row := 1; row < rows; row++ {
		at := row*schema.Columns + schema.Growth
		s.Growth[row].Add(samples[at] - samples[at-schema.Columns])
	}
}

// hashSamples is a polynomial hash, evaluated by Horner's rule. Its base is the 64-bit prime of the FNV hashes.
func hashSamples(samples []int64) uint64 {
	const base = 0x100000001B3
	var hash uint64
	for _, v := range samples {
		hash = hash*base + uint64(v)
	}
	return hash
}

func (s *Series) addPaths(paths ...Path) {
	s.Paths = append(s.Paths, paths...)
	slices.SortFunc(s.Paths, func(a, b Path) int { return cmp.Compare(a.Run, b.Run) })
}

func (s *Series) merge(other *Series) {
	s.Trail += other.Trail
	s.addPaths(other.Paths...)
	s.Live = grow(s.Live, len(other.Live))
	s.Last = grow(s.Last, len(other.Last))
	for i := range other.Live {
		s.Live[i].Merge(&other.Live[i])
		s.Last[i].Merge(&other.Last[i])
	}
	s.Growth = grow(s.Growth, len(other.Growth))
	for i := range other.Growth {
		s.Growth[i].Merge(&other.Growth[i])
	}
}

// DropSeries forgets the time series, and keeps no more of it.
func (t *Totals) DropSeries() {
	t.Columns, t.Growth, t.PlaceColumns = 0, 0, 0
	t.Paths = false
	t.Series = Series{}
	t.Places.Series = nil
}

// samples returns the length of the time series.
func (t *Totals) samples() int {
	switch {
	case t.Columns == 0 || t.Runs == 0:
		return 0
	case t.Solution != nil:
		return len(t.Solution.Samples) / t.Columns
	case t.Single:
		return len(t.Series.Paths[0].Samples) / t.Columns
	}
	return len(t.Series.Live) / t.Columns
}

// Increases yields the distribution of the increase in the column Growth over all runs, at each sampling time in turn. It
// is 0 at the start, and for a run that has ended.
func (t *Totals) Increases(yield func(*Histogram) bool) {
	for i := range t.Series.Growth {
		all := Histogram{Bits: seriesBits}
		all.Merge(&t.Series.Growth[i])
		all.page(0)[0] += uint32(t.Runs - all.count(seriesBits))
		if !yield(&all) {
			return
		}
	}
}

// Column yields the distribution of one column over all runs, at each sampling time in turn. A run that has ended
// counts with its last sample.
func (t *Totals) Column(column int) iter.Seq[*Histogram] {
	return func(yield func(*Histogram) bool) {
		ended := Histogram{Bits: seriesBits}
		for i := column; i < len(t.Series.Live); i += t.Columns {
			ended.Merge(&t.Series.Last[i])
			all := Histogram{Bits: seriesBits}
			all.Merge(&ended)
			all.Merge(&t.Series.Live[i])
			if !yield(&all) {
				return
			}
		}
	}
}
