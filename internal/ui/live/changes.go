package live

import "github.com/epigpu/epigpu/internal/state/planes"

// A Version names the cells of a lattice's picture as they are in one frame. Whoever draws the picture keeps it, and
// can then ask a later frame what has changed. The zero Version is that of a picture whose changes are not known.
type Version struct {
	log   *changeLog
	frame int
}

// loggedFrames is the number of frames whose changes are kept. A window seldom misses more than one.
const loggedFrames = 8

// A changeLog has the cells of one picture that changed in each of its last few frames.
type changeLog struct {
	frames int
	// The region of frame n is at n modulo loggedFrames.
	regions [loggedFrames]*planes.Region
}

func newChangeLog(l planes.Layout) *changeLog {
	log := &changeLog{}
	for i := range log.regions {
		log.regions[i] = planes.NewRegion(l)
	}
	return log
}

// nextFrame starts a frame. It returns its version, and the empty region to which its changes must be added.
func (l *changeLog) nextFrame() (Version, *planes.Region) {
	l.frames++
	changed := l.regions[l.frames%loggedFrames]
	changed.Clear()
	return Version{log: l, frame: l.frames}, changed
}

// ChangedSince returns a region with at least the cells that differ from those of an earlier version. That is the whole
// lattice if the earlier one is of another run, or is too old.
func (p Picture) ChangedSince(earlier Version) *planes.Region {
	changed := planes.NewRegion(p.Layout.Layout)
	log := p.Version.log
	if log == nil || log != earlier.log || earlier.frame > p.Version.frame || log.frames-earlier.frame > loggedFrames {
		changed.AddAll()
		return changed
	}
	for frame := earlier.frame + 1; frame <= p.Version.frame; frame++ {
		changed.AddRegion(log.regions[frame%loggedFrames])
	}
	return changed
}
