package engine

// A PeakTracker holds the highest prevalence so far, and the time at which that was first reached. The types of
// both are those that its engine counts in.
type PeakTracker[Count, Time uint32 | int64 | float64] struct {
	Peak     Count `json:"peak"`
	PeakTime Time  `json:"peak_time"`
}

// ObservePrevalence takes in the number of those who transmit at a time.
func (t *PeakTracker[Count, Time]) ObservePrevalence(count Count, time Time) {
	if count > t.Peak {
		t.Peak, t.PeakTime = count, time
	}
}
