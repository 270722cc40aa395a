package progress

import "time"

// An estimate tells the time that is left from the pace since its first report. So work that was done before, as by a job
// that has been resumed, does not count toward the pace.
type estimate struct {
	since       time.Time
	first, last float64
	total       float64
}

// report takes in the work done by now. Another total, or less done than before, means that other work has begun.
func (e *estimate) report(now time.Time, done, total float64) {
	if e.since.IsZero() || total != e.total || done < e.last {
		*e = estimate{since: now, first: done, total: total}
	}
	e.last = done
}

// words says how long the work has taken, and how long the rest will, if that can be told.
func (e *estimate) words(now time.Time) string {
	const mostHours = 1_000_000 // This keeps the time within a Duration.
	elapsed := now.Sub(e.since)
	words := clock(elapsed) + " so far"
	if e.total > 0 && e.last > e.first {
		hours := elapsed.Hours() * max(e.total-e.last, 0) / (e.last - e.first)
		words += ", about " + clock(time.Duration(min(hours, mostHours)*float64(time.Hour))) + " left"
	}
	return words
}

func clock(d time.Duration) string { return d.Round(time.Second).String() }
