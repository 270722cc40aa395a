package contact

import (
	"errors"
	"fmt"
	"slices"
	"unsafe"

	"github.com/epigpu/epigpu/internal/base/memory"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/format/codec"
	"github.com/epigpu/epigpu/internal/plan"
)

// This file has the memory and the stored form of the tables of infections. They are no rule of the model, so the
// reference uses them too. Each engine decides for itself what goes into the tables.

// nobody stands for the infector where there is none.
const nobody = -1

// eventsPerAdvance is the most events that one call of Advance makes, so that it returns within a moment.
const eventsPerAdvance = 1 << 15

// reserveInfections makes room in a long table of infections for those of one more call of Advance. It refuses if
// the machine lacks the memory.
func reserveInfections(listed *ensemble.Totals) error {
	const mostListed = 1 << 27
	infections := listed.Tables.Events
	if len(infections) > mostListed {
		return errors.New("one run has more than 134 million infections to list; shorten it, or leave out --events")
	}
	if len(infections) < eventsPerAdvance || len(infections)+eventsPerAdvance <= cap(infections) {
		return nil
	}
	// The list doubles, and it is copied twice on its way to the file.
	if err := memory.Check(4 * len(infections) * int(unsafe.Sizeof(infections[0]))); err != nil {
		return fmt.Errorf("--events: %w", err)
	}
	listed.Tables.Events = slices.Grow(infections, len(infections))
	return nil
}

// saveInfections lists the table of nodes and the table of who infected whom, which end every layout of this model. It
// sets everInfected from the table of nodes.
func saveInfections(c *codec.Codec, p *plan.Plan, time float64, listed *ensemble.Totals, everInfected []bool) {
	now := plan.ToFixed(time)
	engine.SaveNodes(c, listed.Node, now)
	for v, node := range listed.Node {
		everInfected[v] = node.Runs > 0
	}
	lastNode := int32(p.Population - 1)
	codec.List(c, &listed.Tables.Events, func(infection *ensemble.Event) {
		codec.Values(c, &infection.Time)
		codec.Values(c, &infection.Node, &infection.By)
		hasNodes := codec.Within(0, lastNode, infection.Node) && codec.Within(nobody, lastNode, infection.By)
		c.Require(listed.Events && hasNodes && codec.Within(0, now, infection.Time), "its list of infections")
	})
}
