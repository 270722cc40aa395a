package bench

import (
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"strconv"
	"strings"
	"time"

	"github.com/epigpu/epigpu/internal/state/planes"
)

const (
	latticeMemory   = "peak memory of gh"
	reedFrostMemory = "peak memory of Reed-Frost"
)

// twoCopies returns the bytes of two packed states of gh on a square lattice, which is the least that a run needs.
func twoCopies(side int) float64 {
	const states = 9 // By default a cell is susceptible, or in one of 5 infectious and 3 immune stages.
	return float64(2 * planes.LayoutFor(side, side, states).Bytes())
}

// ghPeakMemory measures that of a short run of gh, on a lattice of the measurement's side.
func (s *session) ghPeakMemory(m Measurement) error {
	return s.peakMemoryOnAll(m, "gh", "--soup", "--steps", "16", "--size", strconv.Itoa(m.At))
}

func memorySuite(s *session) error {
	side := fullOrQuick(s, 16384, 512)
	m := Measurement{Work: latticeMemory, Axis: "side", At: side, Unit: "bytes"}
	s.report.add(m.on("allowed"), twoCopies(side)+300e6)
	if err := s.ghPeakMemory(m); err != nil {
		return err
	}
	m = Measurement{Work: reedFrostMemory, Axis: "runs", At: fullOrQuick(s, 100_000_000, 100_000), Unit: "bytes"}
	s.report.add(m.on("allowed"), 500e6)
	return s.peakMemoryOnAll(m, "reedfrost", "--population", "500", "--p", "0.0045", "--runs", strconv.Itoa(m.At))
}

// peakMemoryOnAll measures the peak memory of a run on each of the fast back ends.
func (s *session) peakMemoryOnAll(m Measurement, args ...string) error {
	for _, b := range s.fastBackends() {
		if err := s.peakMemory(m.on(b.Name()), append(args, "--backend", b.Name())...); err != nil {
			return err
		}
	}
	return nil
}

// peakMemory measures the peak resident memory of epigpu run, in a process of its own. It watches /proc,
// because what the kernel reports on exit includes the memory of the parent.
func (s *session) peakMemory(m Measurement, args ...string) error {
	if runtime.GOOS != "linux" || s.Program == "" {
		s.skip("memory", "it is measured only on Linux, by the bench command")
		return nil
	}
	s.announce(m.Work + " on " + m.Engine)
	if m.Engine == "gpu" && s.Device != nil {
		args = append(args, "--device", strconv.Itoa(*s.Device))
	}
	command := exec.CommandContext(s.ctx, s.Program, append([]string{"run"}, args...)...)
	var complaints strings.Builder
	command.Stderr = &complaints
	if err := command.Start(); err != nil {
		return err
	}
	done := make(chan error)
	kilobytes := 0
	go func() { done <- command.Wait() }()
	for {
		status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", command.Process.Pid)) // The file goes when the process ends.
		_, after, found := strings.Cut(string(status), "VmHWM:")                      // This is the peak so far.
		if found {
			kilobytes, _ = strconv.Atoi(strings.Fields(after)[0])
		}
		select {
		case <-time.After(2 * time.Millisecond):
		case err := <-done:
			if err != nil {
				return fmt.Errorf("%s: %w: %s", m.Work, err, complaints.String())
			}
			s.report.add(m, float64(kilobytes<<10))
			return nil
		}
	}
}
