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
	side := pick(s, headlineSide, 256)
	m := Measurement{Work: windowWork, Axis: "side", At: side, Unit: cellUpdates}
	for _, b := range s.backendsFor(false) {
		p, err := models.Parse(ghKeys, sized(side))
		if err != nil {
			return err
		}
		if err := s.stepAll(m, p, []engine.Backend{b}); err != nil {
			return err
		}
		seconds := 10 * s.span().Seconds()
		steps := int(seconds*s.report.best(figure{windowWork, b.Name(), 0}))/p.Population + 1
		if p, err = models.Parse(ghKeys, sized(side), "steps="+strconv.Itoa(steps)); err != nil {
			return err
		}
		watched, err := window.Run(s.ctx, window.Options{
			Plan: p, Backend: backends.Choice{Names: []string{b.Name()}, Threads: map[string]int{"cpu": s.Threads}[b.Name()]},
			Fastest: true, CloseAtEnd: true, Width: 1100, Height: 800, Tell: s.say,
		})
		if err != nil {
			s.skip("the window", strings.SplitN(err.Error(), ";", 2)[0])
			return nil
		}
		if watched.Ended {
			s.report.add(m.on(b.Name()+", window"), float64(steps*p.Population)/watched.Seconds)
		}
	}
	return s.ctx.Err()
}
