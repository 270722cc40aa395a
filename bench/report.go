package bench

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/format/output"
	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/report"
	"github.com/epigpu/epigpu/internal/report/chart"
	"github.com/epigpu/epigpu/internal/state/palette"
)

// A Report is the result of a benchmark.
type Report struct {
	// Engines describes each back end's device, and each peer's version.
	Engines map[string]string `json:"engines"`
	// Software says that the gpu back end ran on a software driver, so that its figures are no GPU's.
	Software bool `json:"software_driver"`
	// Comparisons has each workload beside its strongest baseline, on one thread, from the worst ratio up.
	Comparisons []Comparison `json:"comparisons,omitempty"`
	// OtherComparisons are those with the weaker peers, and with another build of epigpu.
	OtherComparisons []Comparison `json:"other_comparisons,omitempty"`
	// Timings has the times of each program on each workload. Their rates are among the Measurements too.
	Timings      []Timing      `json:"timings,omitempty"`
	Measurements []Measurement `json:"measurements"`
	Ratios       []Ratio       `json:"ratios"`
	// Overtakes has, for each lattice model, the least side from which gpu is faster than cpu, or 0 for none.
	Overtakes map[string]int `json:"gpu_overtakes_cpu_at,omitempty"`
	// GPU is the suite of that name.
	GPU *GPUReport `json:"gpu,omitempty"`
	// Checks lists the results that were found equal. A difference ends the benchmark with an error.
	Checks  []string `json:"checks"`
	Skipped []string `json:"skipped"`
	Quick   bool     `json:"quick,omitempty"`
	Partial bool     `json:"partial,omitempty"`

	// engineOrder lists the keys of Engines as they were added.
	engineOrder []string
}

// A Measurement is one figure: the median, the least and the most of its repeats.
type Measurement struct {
	Work   string `json:"work"`
	Engine string `json:"engine"`
	// Axis names what At is a value of, such as the side of a lattice.
	Axis  string  `json:"axis"`
	At    int     `json:"at"`
	Unit  string  `json:"unit"`
	Value float64 `json:"value"`
	Least float64 `json:"least"`
	Most  float64 `json:"most"`
}

// on returns the same measurement for an engine.
func (m Measurement) on(engine string) Measurement {
	m.Engine = engine
	return m
}

func (r *Report) describeEngine(engine, description string) {
	if r.Engines == nil {
		r.Engines = map[string]string{}
	}
	if r.Engines[engine] == "" {
		r.engineOrder = append(r.engineOrder, engine)
	}
	r.Engines[engine] = description
}

// add records the repeats of a measurement.
func (r *Report) add(m Measurement, values ...float64) {
	spread := spreadOf(values)
	m.Value = spread.Value
	m.Least = spread.Least
	m.Most = spread.Most
	r.Measurements = append(r.Measurements, m)
}

// A table is the measurements of one work along one axis.
type table struct {
	Work, Axis, Unit string
	// The engines are its columns, as they were measured, and the points are its rows, in rising order.
	engines []string
	points  []int
	values  map[tableCell]float64
}

type tableCell struct {
	engine string
	point  int
}

func (r *Report) tables() (tables []*table) {
	for _, m := range r.Measurements {
		at := slices.IndexFunc(tables, func(t *table) bool { return t.Work == m.Work && t.Axis == m.Axis })
		if at < 0 {
			at = len(tables)
			tables = append(tables, &table{Work: m.Work, Axis: m.Axis, Unit: m.Unit, values: map[tableCell]float64{}})
		}
		t := tables[at]
		if !slices.Contains(t.engines, m.Engine) {
			t.engines = append(t.engines, m.Engine)
		}
		if !slices.Contains(t.points, m.At) {
			t.points = append(t.points, m.At)
			slices.Sort(t.points)
		}
		t.values[tableCell{engine: m.Engine, point: m.At}] = m.Value
	}
	return tables
}

// value returns 0 for what was not measured.
func (t *table) value(engine string, at int) float64 {
	return t.values[tableCell{engine: engine, point: at}]
}

func (t *table) write(out io.Writer) {
	fmt.Fprintf(out, "\n%s, in %s\n  %s\t%s\n", t.Work, t.Unit, t.Axis, strings.Join(t.engines, "\t"))
	for _, at := range t.points {
		fmt.Fprintf(out, "  %s", text.Grouped(int64(at)))
		for _, engine := range t.engines {
			fmt.Fprint(out, "\t")
			if value := t.value(engine, at); value > 0 {
				fmt.Fprint(out, report.Rate(value, 1))
			}
		}
		fmt.Fprintln(out)
	}
}

// panel has a line for each engine. Its logarithmic axes leave out what was not measured.
func (t *table) panel() chart.Panel {
	panel := chart.Panel{Title: t.Work, X: chart.Axis{Label: t.Axis, Log: true}, Y: chart.Axis{Label: t.Unit, Log: true}}
	for i, engine := range t.engines {
		line := chart.Line{Name: engine, Color: palette.Line(i), Style: chart.Marked}
		for _, at := range t.points {
			line.X = append(line.X, float64(at))
			line.Y = append(line.Y, t.value(engine, at))
		}
		panel.Lines = append(panel.Lines, line)
	}
	return panel
}

func (r *Report) caveat() string {
	var caveats []string
	if r.Partial {
		caveats = append(caveats, "PARTIAL: it was interrupted.")
	}
	if r.Quick {
		caveats = append(caveats, "A quick run: its figures are not to be trusted.")
	}
	if r.Software {
		caveats = append(caveats, "gpu ran on a software driver: its figures are not those of a GPU.")
	}
	return strings.Join(caveats, " ")
}

// Write gives the report as tables. It leads with the comparison in which epigpu does worst.
func (r *Report) Write(w io.Writer) error {
	out := report.Columns(w)
	if len(r.Comparisons) > 0 {
		r.writeHeadline(out)
	}
	if caveat := r.caveat(); caveat != "" {
		fmt.Fprintln(out, caveat)
	}
	writeComparisons(out, "Speed over the strongest baseline, on one thread, from the worst up", r.Comparisons)
	writeComparisons(out, "Speed over other peers, with equal threads", r.OtherComparisons)
	if len(r.Comparisons)+len(r.OtherComparisons) > 0 {
		fmt.Fprintln(out)
	}
	for _, engine := range r.engineOrder {
		fmt.Fprintf(out, "%s\t%s\n", engine, r.Engines[engine])
	}
	r.writeTimings(out)
	for _, t := range r.tables() {
		if !r.hasTimings(t.Work) {
			t.write(out)
		}
	}
	fmt.Fprintln(out)
	for _, ratio := range r.Ratios {
		fmt.Fprintf(out, "%s\t%sx\t%s\n", ratio.Name, text.Rounded(ratio.Value), ratio.verdict())
	}
	for _, work := range slices.Sorted(maps.Keys(r.Overtakes)) {
		if side := r.Overtakes[work]; side == 0 {
			fmt.Fprintf(out, "%s: gpu does not overtake cpu at any size measured\n", work)
		} else {
			fmt.Fprintf(out, "%s: gpu overtakes cpu from a side of %d\n", work, side)
		}
	}
	for _, check := range r.Checks {
		fmt.Fprintln(out, "equal:", check)
	}
	for _, skipped := range r.Skipped {
		fmt.Fprintln(out, "skipped", skipped)
	}
	if err := out.Flush(); err != nil || r.GPU == nil {
		return err
	}
	return r.GPU.write(w, r.caveat())
}

// Plot draws, to a .png, .svg or .pdf file, each work that was measured at several points, or all if none was.
func (r *Report) Plot(path string) error {
	format, err := chart.FormatOf(path)
	if err != nil {
		return err
	}
	figure := chart.Figure{Title: "epigpu bench: " + r.Engines[r.engineOrder[0]], Subtitle: r.caveat()}
	tables := r.tables()
	if slices.ContainsFunc(tables, func(t *table) bool { return len(t.points) > 1 }) {
		tables = slices.DeleteFunc(tables, func(t *table) bool { return len(t.points) == 1 })
	}
	for _, t := range tables {
		figure.Panels = append(figure.Panels, t.panel())
	}
	return output.Write(path, func(w io.Writer) error { return format.Write(w, figure) })
}
