package engine

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/format/codec"
	"github.com/epigpu/epigpu/internal/plan"
)

// A CityTrack follows the cities of one run of a metapopulation, for the totals of its nodes and places. Its methods take
// the engine's counts, which have a row of the plan's columns for each city.
type CityTrack struct {
	// Seeded has, for each city, the cases that the start or a paint put there. They make no outbreak.
	Seeded []float64
	// includesSeeded says that the cases in the engine's counts include those.
	includesSeeded bool

	places SolutionSampler
	// checkedSamples is the number of samples that are known to fit.
	checkedSamples int
}

// StartCityTrack begins at time 0.
func StartCityTrack(p *plan.Plan, schema ensemble.Schema, counts []float64, includesSeeded bool) CityTrack {
	t := CityTrack{includesSeeded: includesSeeded, places: SolutionSampler{Kept: schema.PlaceColumns != 0}}
	for city := range slices.Chunk(counts, len(p.Columns)) {
		t.Seeded = append(t.Seeded, plan.Sum(city, p.Cases))
	}
	return t
}

// cases returns a city's cases so far: those that arose there, and those with the seeded ones.
func (t *CityTrack) cases(p *plan.Plan, counts []float64, city int) (local, all float64) {
	counted := counts[(city+1)*len(p.Columns)-1]
	if t.includesSeeded {
		return counted - t.Seeded[city], counted
	}
	return counted, counted + t.Seeded[city]
}

// row returns a sample of all places.
func (t *CityTrack) row(p *plan.Plan, counts []float64) []float64 {
	width := len(p.Columns)
	row := make([]float64, p.Cities.Places()*width)
	for city := range t.Seeded {
		place := row[p.Cities.PlaceOf(city)*width:][:width]
		floats.Add(place[:width-1], counts[city*width:][:width-1])
		_, cases := t.cases(p, counts, city)
		place[width-1] += cases
	}
	return row
}

// SampleBefore takes the samples of the places that are due before a time, if they are kept.
func (t *CityTrack) SampleBefore(p *plan.Plan, time float64, counts []float64) error {
	if t.places.NextSample(p) >= time {
		return nil
	}
	if due := int(time/p.SampleTime(1)) + 1; p.UntilEnd && due > t.checkedSamples {
		t.checkedSamples = due + due/8 // Asking the system for its free memory is slow, so it is done for some way ahead.
		if err := p.CheckPlaceSamples(t.checkedSamples); err != nil {
			return err
		}
	}
	return t.places.SampleBefore(p, time, func() []float64 { return t.row(p, counts) })
}

// Finish adds the cities to some totals, given the time at which each first had someone infected, or NaN.
func (t *CityTrack) Finish(p *plan.Plan, counts, arrivals []float64, into *ensemble.Totals) {
	groupArrivals := slices.Repeat([]float64{math.NaN()}, len(into.Places.Groups))
	groupOutbreaks := make([]bool, len(groupArrivals))
	for city := range into.Node {
		local, all := t.cases(p, counts, city)
		arrival, outbreak := arrivals[city]*plan.FixedScale, local >= 1
		into.Node[city].AddCity(arrival, outbreak)
		if into.Cities {
			into.Places.Cases[city] += all
		}
		if len(groupArrivals) > 0 {
			group := p.Cities.GroupOf[city]
			if math.IsNaN(groupArrivals[group]) || arrival < groupArrivals[group] {
				groupArrivals[group] = arrival
			}
			groupOutbreaks[group] = groupOutbreaks[group] || outbreak
		}
	}
	for group, arrival := range groupArrivals {
		into.Places.Groups[group].AddCity(arrival, groupOutbreaks[group])
	}
	if t.places.Kept {
		// Any spare room of the slice is overwritten by the next sample, so the last row may lie in it.
		into.Places.AddSeries(append(t.places.Rows, t.row(p, counts)...), into.PlaceColumns)
	}
}

// Save lists the track's parts, for a run that has reached a time. Their order is a stored format.
func (t *CityTrack) Save(c *codec.Codec, p *plan.Plan, now float64) {
	s := &t.places
	codec.Array(c, t.Seeded)
	codec.Values(c, &s.Sampled)
	codec.Numbers(c, &s.Rows)
	if !c.Restoring() {
		return
	}
	isDue := s.NextSample(p) >= now && (s.Sampled == 0 || s.Kept && p.SampleTime(s.Sampled-1) < now)
	isWhole := codec.Within(0, len(s.Rows), s.Sampled) && len(s.Rows) == s.Sampled*p.Cities.Places()*len(p.Columns)
	areCounts := codec.Within(0, 1<<53, t.Seeded...) && codec.Within(0, 1<<53, s.Rows...)
	c.Require(isDue && isWhole && areCounts, "the samples of its cities")
}
