package bench

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/epigpu/epigpu/internal/backends"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/models"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/ui/window"
)

const windowWork = "gh, watched"

// windowSuite compares a run at full speed in the window with the same run without one, and times its answers.
func windowSuite(s *session) error {
	side := fullOrQuick(s, headlineSide, 256)
	m := cellRate(windowWork, side)
	for _, b := range s.fastBackends() {
		p, err := models.Parse(ghKeys, sizeKey(side))
		if err != nil {
			return err
		}
		if err := s.timeStepsOnAll(m, p, []engine.Backend{b}); err != nil {
			return err
		}
		// The watched run gets as many steps as would take ten trials' time without the window.
		cellsASecond := s.report.largest(of(windowWork, b.Name()))
		steps := int(10*s.minTrialTime().Seconds()*cellsASecond)/p.Population + 1
		if p, err = models.Parse(ghKeys, sizeKey(side), "steps="+strconv.Itoa(steps)); err != nil {
			return err
		}
		options := s.windowOptions(b, p)
		options.Fastest, options.CloseAtEnd = true, true
		watched, opened := s.watch(options)
		if !opened {
			return nil
		}
		if watched.Ended {
			s.report.add(m.on(b.Name()+", window"), float64(steps*p.Population)/watched.Seconds)
		}
		if err := s.timeAnswers(b); err != nil {
			return err
		}
	}
	return s.ctx.Err()
}

// watch shows a window, or notes why it cannot.
func (s *session) watch(options window.Options) (watched window.Result, opened bool) {
	watched, err := window.Run(s.ctx, options)
	if err != nil {
		reason, _, _ := strings.Cut(err.Error(), ";") // What follows is advice for the command view.
		s.skip("the window", reason)
		return window.Result{}, false
	}
	// An X server with no other client, such as Xvfb, starts afresh now, and refuses the next window for a moment.
	time.Sleep(300 * time.Millisecond)
	return watched, true
}

func (s *session) windowOptions(b engine.Backend, p *plan.Plan) window.Options {
	choice := backends.Choice{Names: []string{b.Name()}}
	if b.Name() == "cpu" { // The other back end would refuse a number of threads.
		choice.Threads = s.Threads
	}
	return window.Options{Show: window.Show{Plan: p}, Backend: choice, Width: 1100, Height: 800, Tell: s.announce}
}

const answerWork = "the window's answer to a key"

// timeAnswers presses a key while the window shows a dense epidemic on a large lattice, which is the slowest to draw.
func (s *session) timeAnswers(b engine.Backend) error {
	const allowedMilliseconds = 200
	side := fullOrQuick(s, 16384, 256)
	p, err := models.Parse(sirsKeys, sizeKey(side))
	if err != nil {
		return err
	}
	options := s.windowOptions(b, p)
	options.Presses = fullOrQuick(s, 40, 1)
	watched, _ := s.watch(options)
	if len(watched.Answers) < options.Presses {
		return nil
	}
	floats.Scale(1000, watched.Answers)
	m := Measurement{Work: answerWork, Axis: "side", At: side, Unit: "milliseconds"}
	if s.report.largest(of(answerWork, "allowed")) == 0 {
		s.report.add(m.on("allowed"), allowedMilliseconds)
	}
	s.report.add(m.on(b.Name()), watched.Answers...)
	s.report.add(m.on(b.Name()+", slowest"), slices.Max(watched.Answers))
	return nil
}
