//go:build cgo

package network

import (
	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/internal/models/network"
)

const (
	// worklistWords is the size of the block Worklists of shaders/worklist.glsl, which starts with the words that
	// the host reads.
	worklistWords = 9
	longestWord   = 0
	stepsMadeWord = 1
	readWords     = 2
	// sliceInvocations is the most that a dispatch over a worklist has.
	sliceInvocations = device.SafeWork / workPerInvocation
	// dispatchWords is the size of the arguments of an indirect dispatch.
	dispatchWords = 3
)

// slices returns the number of dispatches that a pass over the longest possible worklist needs.
func (k *kernel) slices() int { return (len(k.rule.Segments)*k.words-1)/sliceInvocations + 1 }

// advanceSparse makes a sparse step for each tally. It reports whether the device has counted as many.
func (k *kernel) advanceSparse(tallies []network.Tally) (addsUp bool) {
	k.tallies.Clear(0, len(tallies)*k.tallyWords())
	if k.outdated {
		// The changes of the first step are added to a new count.
		clear(k.lastTally)
		k.tallyStart = 0
		k.launchCensus(k.carriesOver)
	}
	if !k.isSparse {
		k.launchEnlist()
	}
	k.worklists.Clear(0, readWords)
	for i := range tallies {
		k.tallyStart = i * k.tallyWords()
		k.stepSparse()
	}
	k.readTallies(tallies)
	progress := k.Read(k.worklists, 0, readWords)
	k.longestList = int(progress[longestWord])

	before := k.lastTally
	for _, tally := range tallies {
		for row := range len(tally) / k.Width() {
			if !k.carriesOver(row) {
				continue
			}
			for i := row * k.Width(); i < (row+1)*k.Width(); i++ {
				tally[i] += before[i]
			}
		}
		before = tally
	}
	return int(progress[stepsMadeWord]) == len(tallies)
}

// carriesOver reports whether a sparse step counts only the change in a row of the tally.
func (k *kernel) carriesOver(row int) bool {
	extra := row - len(k.plan.Compartments)
	return extra != network.InfectionsRow && extra != network.EnclosedRow
}

// launchEnlist runs shaders/enlist.comp, after which the steps are sparse.
func (k *kernel) launchEnlist() {
	k.worklists.Clear(0, worklistWords)
	k.programs.enlist.Use()
	k.dispatchRange(0, k.plan.Population)
	k.stepList = 0
	k.ringList = 2
	k.isSparse = true
}

// stepSparse makes a time step, and places the rings of the next. A pass that visits one list of a pair and fills the
// other keeps only the entries that need another visit.
func (k *kernel) stepSparse() {
	k.schedule(k.stepList, k.stepList)
	k.programs.push.Use()
	k.dispatchListed()

	k.schedule(k.stepList, k.stepList^1)
	k.launchExposure()
	k.useTransitions(1)
	k.dispatchListed()
	k.stepList ^= 1
	k.time++
	if k.rule.Quarantine == nil {
		return
	}
	k.schedule(k.stepList, k.ringList) // The triggers are among the active.
	k.launchSpread(0)
	k.schedule(k.ringList, k.ringList)
	k.launchSpread(1)
	k.schedule(k.ringList, k.ringList^1)
	k.launchRings()
	k.ringList ^= 1
}

// schedule runs shaders/schedule.comp, for the passes that visit one worklist as it stands, and add to another or to
// the same.
func (k *kernel) schedule(visited, filled int) {
	const listsLocation, slicesLocation = 2, 3
	k.programs.schedule.Use()
	gl.Uniform2i(listsLocation, int32(visited), int32(filled))
	gl.Uniform3i(slicesLocation, int32(k.slices()), sliceInvocations, int32((len(k.rule.Segments)-k.plan.Population)*k.words))
	gl.MemoryBarrier(gl.SHADER_STORAGE_BARRIER_BIT)
	device.Dispatch(1)
	gl.MemoryBarrier(gl.SHADER_STORAGE_BARRIER_BIT)
}

// dispatchListed runs the program in use on the worklist that was scheduled last. Most of its slices are usually empty.
func (k *kernel) dispatchListed() {
	for slice := range k.slices() {
		k.setFirstInvocation(slice * sliceInvocations)
		device.DispatchIndirect(k.dispatches, dispatchWords*slice)
		// The host cannot know the length. It allows for twice that of the last steps, and for a full list once in 16 times.
		likely := min(max(2*k.longestList-slice*sliceInvocations, sliceInvocations/16), sliceInvocations)
		k.Queue(workPerInvocation * likely)
	}
	device.Swap()
}
