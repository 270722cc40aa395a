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

const latticeMemory, chainMemory = "peak memory of gh", "peak memory of Reed-Frost"

func memorySuite(s *session) error {
	side := pick(s, 16384, 512)
	m := Measurement{Work: latticeMemory, Axis: "side", At: side, Unit: "bytes"}
	s.report.add(m.on("allowed"), float64(2*planes.LayoutFor(side, side, 9).Bytes()+300e6))
	if err := s.footprints(m, "gh", "--soup", "--steps", "16", "--size", strconv.Itoa(side)); err != nil {
		return err
	}
	m = Measurement{Work: chainMemory, Axis: "runs", At: pick(s, 100_000_000, 100_000), Unit: "bytes"}
	s.report.add(m.on("allowed"), 500e6)
	return s.footprints(m, "reedfrost", "--population", "500", "--p", "0.0045", "--runs", strconv.Itoa(m.At))
}

// footprints measures the peak memory of a run on each of the fast back ends.
func (s *session) footprints(m Measurement, args ...string) error {
	for _, b := range s.backendsFor(false) {
		if err := s.footprint(m.on(b.Name()), append(args, "--backend", b.Name())...); err != nil {
			return err
		}
	}
	return nil
}

// footprint measures the peak resident memory of epigpu run, in a process of its own. It watches /proc,
// because what the kernel reports on exit includes the memory of the parent.
func (s *session) footprint(m Measurement, args ...string) error {
	if runtime.GOOS != "linux" || s.Program == "" {
		s.skip("memory", "it is measured only on Linux, by the bench command")
		return nil
	}
	s.say(m.Work + " on " + m.Engine)
	if m.Engine == "gpu" && s.Device != nil {
		args = append(args, "--device", strconv.Itoa(*s.Device))
	}
	command := exec.CommandContext(s.ctx, s.Program, append([]string{"run"}, args...)...)
	var complaints strings.Builder
	command.Stderr = &complaints
	if err := command.Start(); err != nil {
		return err
	}
	done, kilobytes := make(chan error), 0
	go func() { done <- command.Wait() }()
	for {
		status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", command.Process.Pid)) // it goes with the process
		if _, after, found := strings.Cut(string(status), "VmHWM:"); found {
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
