//go:build cgo && !egl

package window

import (
	"context"
	"image"
	"slices"
	"sync"

	"github.com/go-gl/glfw/v3.3/glfw"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/internal/backends/public"
	"github.com/epigpu/epigpu/internal/models"
	"github.com/epigpu/epigpu/internal/ui/record"
	"github.com/epigpu/epigpu/internal/ui/scene"
	"github.com/epigpu/epigpu/model"
)

// A gallery is the examples' cards, and the work on their previews. Those are real runs, made on the CPU while it is open.
type gallery struct {
	scene.Gallery
	isOpen bool
	// made has the previews that have yet to be put on their cards.
	made    chan preview
	stop    context.CancelFunc
	working sync.WaitGroup
}

type preview struct {
	card    int
	picture *image.RGBA
}

// openGallery shows the examples, and holds any run meanwhile.
func (w *window) openGallery() {
	g := &w.gallery
	if w.Open == nil || g.isOpen {
		return
	}
	if g.Cards == nil {
		for _, name := range model.Examples() {
			s, _ := model.ReadExample(name) // It is built in.
			g.Cards = append(g.Cards, scene.ExampleCard{Name: name, Model: s.Model, Description: s.Description})
		}
		g.made = make(chan preview, len(g.Cards))
	}
	g.isOpen, g.Message = true, ""
	w.scene.Help, w.scene.Typing = false, nil
	if w.player != nil {
		w.player.Hold(true)
	}
	g.collect()
	var ctx context.Context
	ctx, g.stop = context.WithCancel(w.ctx)
	cards := slices.Clone(g.Cards)
	g.working.Go(func() { makePreviews(ctx, cards, g.made) })
}

// closeGallery goes back to the run.
func (w *window) closeGallery() {
	g := &w.gallery
	if !g.isOpen {
		return
	}
	g.isOpen = false
	g.stop()
	g.working.Wait()
	if w.player != nil {
		w.player.Hold(false)
	}
}

// collect puts the previews that have been made on their cards, and reports whether there were any.
func (g *gallery) collect() bool {
	made := len(g.made)
	for range made {
		p := <-g.made
		g.Cards[p.card].Preview = p.picture
	}
	return made > 0
}

// makePreviews makes those that some cards lack. Graphs come last, as they take time to lay out. A card whose preview
// fails does without.
func makePreviews(ctx context.Context, cards []scene.ExampleCard, made chan<- preview) {
	backend := public.Of(cpu.New(cpu.Options{}))
	for _, graphs := range []bool{false, true} {
		for i, card := range cards {
			s, _ := model.ReadExample(card.Name) // It is built in.
			if len(s.Variants) > 0 {
				s, _ = s.Variant(s.Variants[0].Name)
			}
			if card.Preview != nil || models.Traits(s).OnGraph() != graphs || ctx.Err() != nil {
				continue
			}
			p, _, err := models.NewPlanner().Lenient(s)
			if err != nil {
				continue
			}
			if picture, err := record.Preview(ctx, backend, p); err == nil {
				made <- preview{card: i, picture: picture}
				glfw.PostEmptyEvent()
			}
		}
	}
}

// chooseExample asks for the one on a card.
func (w *window) chooseExample(card int) {
	name := w.gallery.Cards[card].Name
	w.gallery.Chosen = card
	w.gallery.Message = "Opening " + name + "…"
	w.request = &request{example: name}
}

// cardAt returns the index of the card under a pixel, or -1.
func (w *window) cardAt(at scene.Point) int {
	widget := w.scene.WidgetAt(at)
	return slices.IndexFunc(w.gallery.Cards, func(card scene.ExampleCard) bool { return widget != nil && card.Name == widget.Name })
}

// onGalleryKey takes the arrows and Enter.
func (w *window) onGalleryKey(key glfw.Key) {
	if way, isArrow := arrows[key]; isArrow {
		w.gallery.Move(way.X, way.Y)
	} else if isEnter(key) {
		w.chooseExample(w.gallery.Chosen)
	}
}
