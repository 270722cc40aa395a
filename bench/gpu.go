package bench

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/epigpu/epigpu/internal/analysis/selfcheck"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/models"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/report"
	"github.com/epigpu/epigpu/internal/run"
)

// A GPUReport is all that one GPU has shown, for its owner to paste into a report.
type GPUReport struct {
	Device string `json:"device"`
	CPU    string `json:"cpu"`
	// Check has each kernel against the reference. The rates are measured only if it has passed.
	Check *selfcheck.Report `json:"check"`
	// CopyRate is the bytes a second that the device copies from one of its textures to another.
	CopyRate float64   `json:"copy_rate,omitempty"`
	Rates    []GPURate `json:"rates,omitempty"`
	// HostNanoseconds is the time that a run of Reed-Frost costs the host, outside the driver.
	HostNanoseconds float64 `json:"reedfrost_host_nanoseconds,omitempty"`
}

// A GPURate is the speed of one piece of work.
type GPURate struct {
	Work string  `json:"work"`
	Unit string  `json:"unit"`
	GPU  float64 `json:"gpu"`
	// CPU is that of the cpu back end on all its threads.
	CPU float64 `json:"cpu"`
	// CopyShare is the rate over that of copying the state once a step. A kernel that fuses steps can pass 1.
	CopyShare float64 `json:"share_of_copy_rate,omitempty"`
}

// A meteredGPU is the gpu back end, with what it offers only to this package.
type meteredGPU interface {
	engine.Backend
	TimeCopies(mebibytes, times int) (time.Duration, error)
	Busy() time.Duration
}

// A gpuWork is a row of the report.
type gpuWork struct {
	name, keys string
	// checkedRuns is 0 for one long run on a grid. Otherwise whole runs are timed, after so many have been compared.
	checkedRuns int
}

func gpuWorks(s *session) []gpuWork {
	large, small := fullOrQuick(s, 8192, 256), fullOrQuick(s, 1024, 128)
	nodes := fullOrQuick(s, 30_000, 500)
	return []gpuWork{
		{name: "gh " + square(large) + ", soup", keys: ghWorkload.keys + " " + sizeKey(large)},
		{name: "gh " + square(small) + ", soup", keys: ghWorkload.keys + " " + sizeKey(small)},
		{name: "lattice sirs " + square(large), keys: sirsKeys + " " + sizeKey(large)},
		{name: "lattice sirs " + square(small), keys: sirsKeys + " " + sizeKey(small)},
		{name: "diffusion " + square(small), keys: diffusionKeys + " " + sizeKey(small)},
		{name: "lattice sir 64x64, ensemble", keys: "lattice size=64 beta=.3 gamma=.3 runs=4e9", checkedRuns: 100},
		{
			name:        "network sir, " + text.Grouped(int64(nodes)) + " nodes",
			keys:        fmt.Sprintf("network graph=ba:n=%d,m=3 beta=.3 gamma=.3 runs=4e9", nodes),
			checkedRuns: 64,
		},
		{name: "reedfrost, 500 people", keys: reedFrostKeys, checkedRuns: 10_000},
	}
}

func gpuSuite(s *session) error {
	b, isOpen := s.backend("gpu")
	if !isOpen {
		return nil
	}
	device, cpu := b.(meteredGPU), cpuOn(s.cpuThreads())
	s.announce("checking every kernel")
	r := &GPUReport{Device: b.Device(), CPU: cpu.Device(), Check: selfcheck.NewReport(s.Version)}
	r.Check.Check(s.ctx, b)
	if err := s.ctx.Err(); err != nil {
		return err
	}
	s.report.GPU = r
	if !r.Check.Passed {
		return errors.New("the GPU has failed its check, so nothing more is measured; --backend cpu does without it")
	}

	// These measurements are in the block alone, and not among the tables too.
	scratch := *s
	scratch.report = &Report{}
	if err := scratch.timeCopies(device); err != nil {
		return err
	}
	r.CopyRate = scratch.lastValue()
	for _, work := range gpuWorks(s) {
		rate, err := scratch.timeGPUWork(work, device, cpu, r.CopyRate)
		if err != nil {
			return err
		}
		r.Rates = append(r.Rates, rate)
	}
	var err error
	r.HostNanoseconds, err = scratch.timeHost(device)
	return err
}

// lastValue returns that of the latest measurement.
func (s *session) lastValue() float64 {
	return s.report.Measurements[len(s.report.Measurements)-1].Value
}

// timeCopies measures the bytes that a device copies in a second. The textures are larger than any GPU's cache.
func (s *session) timeCopies(device meteredGPU) error {
	mebibytes := fullOrQuick(s, 256, 4)
	return s.measure(Measurement{Work: "copying", Engine: device.Name()}, 2, func(times int) (float64, time.Duration, error) {
		spent, err := device.TimeCopies(mebibytes, times)
		return float64(times * mebibytes << 20), spent, err
	})
}

// timeGPUWork times a row on both back ends.
func (s *session) timeGPUWork(work gpuWork, device, cpu engine.Backend, copyRate float64) (GPURate, error) {
	p, err := models.Parse(work.keys)
	if err != nil {
		return GPURate{}, err
	}
	digests := digestCheck{}
	var rates []float64
	for _, b := range []engine.Backend{device, cpu} {
		m := Measurement{Work: work.name, Engine: b.Name()}
		switch {
		case work.checkedRuns != 0:
			err = s.timeRuns(m, p, b, digests, work.checkedRuns, countRuns)
		case p.Structure == plan.Field:
			err = s.timeDiffusion(m, p, b)
		default:
			err = s.timeSteps(m, p, b, digests)
		}
		if err != nil {
			return GPURate{}, err
		}
		rates = append(rates, s.lastValue())
	}
	rate := GPURate{Work: work.name, Unit: runsRate, GPU: rates[0], CPU: rates[1]}
	if work.checkedRuns == 0 {
		stateBytes := p.Cells.Bytes()
		if p.Structure == plan.Field {
			stateBytes = p.FieldShape().Bytes()
		}
		rate.Unit = cellUpdates
		rate.CopyShare = rate.GPU / float64(p.Population) * float64(stateBytes) / copyRate
	}
	return rate, nil
}

// timeHost returns the nanoseconds that a run of Reed-Frost costs outside the driver, once its tables are made.
func (s *session) timeHost(device meteredGPU) (float64, error) {
	p, err := models.Parse(reedFrostKeys)
	if err != nil {
		return 0, err
	}
	runs := run.New(p, p.SummarySchema())
	if err := runs.Open(device); err != nil {
		return 0, err
	}
	defer runs.Close()
	if err := runs.Advance(s.ctx, runs.Grain()); err != nil {
		return 0, err
	}
	count := fullOrQuick(s, 1<<23, 1<<15)
	began, busyBefore := time.Now(), device.Busy()
	err = runs.Advance(s.ctx, runs.Next+count)
	onHost := time.Since(began) - (device.Busy() - busyBefore)
	return float64(onHost.Nanoseconds()) / float64(count), err
}

// write gives the report as one block, between the fences that keep its columns in an issue tracker.
func (r *GPUReport) write(w io.Writer, caveat string) error {
	fmt.Fprint(w, "\nTo report on this GPU, paste this block:\n\n```\n")
	out := report.Columns(w)
	name, driver, _ := strings.Cut(r.Device, ", OpenGL ")
	fmt.Fprintf(out, "program\t%s\ndevice\t%s\ndriver\tOpenGL %s\ncpu\t%s\n", r.Check.Program, name, driver, r.CPU)
	failures := slices.DeleteFunc(slices.Clone(r.Check.Results), func(result selfcheck.Result) bool { return result.Problem == "" })
	fmt.Fprintf(out, "check\t%d of %d tests agree with the reference\n", len(r.Check.Results)-len(failures), len(r.Check.Results))
	for _, failure := range failures {
		fmt.Fprintf(out, "FAILED\t%s: %s\n", failure.Kernels, failure.Problem)
	}
	if len(r.Rates) > 0 {
		fmt.Fprintf(out, "copy\t%s bytes a second\n\nwork\tgpu\tover cpu\tof copy rate\tunit\n", report.Rate(r.CopyRate, 1))
	}
	for _, rate := range r.Rates {
		share := ""
		if rate.CopyShare > 0 {
			share = text.Rounded(100*rate.CopyShare) + "%"
		}
		fmt.Fprintf(out, "%s\t%s\t%sx\t%s\t%s\n", rate.Work, report.Rate(rate.GPU, 1), text.Rounded(rate.GPU/rate.CPU), share, rate.Unit)
	}
	if r.HostNanoseconds > 0 {
		fmt.Fprintf(out, "\nA run of reedfrost costs the host %.2g ns, outside the driver.\n", r.HostNanoseconds)
	}
	if caveat != "" {
		fmt.Fprintln(out, caveat)
	}
	fmt.Fprintln(out, "```")
	return out.Flush()
}
