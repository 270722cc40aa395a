package bench

import (
	"strconv"
	"strings"

	"github.com/epigpu/epigpu/internal/backends"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/models"
	"github.com/epigpu/epigpu/internal/ui/window"
)

const windowWork = "gh, watched"

// windowSuite compares a run at full speed in the window with the same run without one.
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
		choice := backends.Choice{Names: []string{b.Name()}}
		if b.Name() == "cpu" { // The other back end would refuse a number of threads.
			choice.Threads = s.Threads
		}
		watched, err := window.Run(s.ctx, window.Options{
			Plan: p, Backend: choice, Fastest: true, CloseAtEnd: true, Width: 1100, Height: 800, Tell: s.announce,
		})
		if err != nil {
			reason, _, _ := strings.Cut(err.Error(), ";") // What follows is advice for the command view.
			s.skip("the window", reason)
			return nil
		}
		if watched.Ended {
			s.report.add(m.on(b.Name()+", window"), float64(steps*p.Population)/watched.Seconds)
		}
	}
	return s.ctx.Err()
}
