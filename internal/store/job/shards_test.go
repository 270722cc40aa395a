package job

import (
	"os"
	"slices"
	"testing"

	"github.com/epigpu/epigpu/internal/models"
	"github.com/epigpu/epigpu/internal/testkit"
)

// takeShard makes a job one shard of some, in a folder.
func takeShard(t *testing.T, j *Job, dir string, shard, shards int) (done bool) {
	t.Helper()
	testkit.OK(t, j.Divide(dir, shards))
	done, err := j.TakeShard(dir, shard)
	testkit.OK(t, err)
	return done
}

func finishShard(t *testing.T, j *Job, dir string, shard, shards int) {
	t.Helper()
	takeShard(t, j, dir, shard, shards)
	testkit.OK(t, quietly(t.Context(), t, j))
	j.Close()
}

func TestEveryRunFallsToExactlyOneShard(t *testing.T) {
	for _, j := range []*Job{
		newJob(t, outbreaks),
		newSweepJob(t, outbreaks, "runs=1,2,7"),
		newSweepJob(t, "network graph=ba:n=9,m=2 beta=.5 gamma=.5", "runs=1,64,200"),
	} {
		for point, s := range j.sessions {
			for shards := 1; shards <= 12; shards++ {
				taken := make([]int, s.Plan.Runs)
				for shard := range shards {
					first, end := j.runsOfShard(point, shard, shards)
					for run := first; run < end; run++ {
						taken[run]++
					}
				}
				if slices.Min(taken) != 1 || slices.Max(taken) != 1 {
					t.Errorf("%d shards take the runs %v times", shards, taken)
				}
			}
		}
	}
}

func TestShardsTakeTurnsAtPointsOfOneRun(t *testing.T) {
	j := newSweepJob(t, outbreaks+" runs=1", "beta=.1:.6:.1")
	for shard := range 3 {
		runs := 0
		for point := range j.sessions {
			first, end := j.runsOfShard(point, shard, 3)
			runs += end - first
		}
		if runs != 2 {
			t.Errorf("shard %d of 3 has %d of the 6 runs", shard, runs)
		}
	}
}

func TestMergedShardsWriteWhatTheWholeJobDoes(t *testing.T) {
	for _, job := range []func() *Job{
		func() *Job { return newJob(t, outbreaks) },
		func() *Job { return newSweepJob(t, outbreaks, "beta=.2,.9") },
	} {
		dir := t.TempDir()
		interrupted := job()
		takeShard(t, interrupted, dir, 1, 3)
		interruptAfter(t, interrupted, 2)
		for _, shard := range []int{2, 0, 1} {
			finishShard(t, job(), dir, shard, 3)
		}
		if !takeShard(t, job(), dir, 1, 3) {
			t.Error("a finished shard would be made again")
		}
		merged, err := Merge(models.NewPlanner(), dir)
		testkit.OK(t, err)
		if got, want := tablesOf(t, merged), tablesOf(t, job()); got != want {
			t.Errorf("got\n%s\nwant\n%s", got, want)
		}
		merged.Close()
	}
}

func TestAMergeNamesEveryShardThatIsWrong(t *testing.T) {
	const shards = 8
	dir := t.TempDir()
	path := func(shard int) string { return shardPath(dir, shard, shards) }
	_, err := Merge(models.NewPlanner(), dir)
	checkRefusal(t, err, "holds no shards")

	finishShard(t, newJob(t, outbreaks+" seed=2"), dir, 0, shards)
	finishShard(t, newJob(t, outbreaks), dir, 1, shards)
	finishShard(t, newJob(t, outbreaks), dir, 5, shards)
	testkit.OK(t, os.Rename(path(5), path(2)))
	unfinished := newJob(t, outbreaks)
	takeShard(t, unfinished, dir, 3, shards) // it has runs 3 and 4
	interruptAfter(t, unfinished, 1)
	testkit.OK(t, os.WriteFile(path(4), []byte("damaged"), 0o600))

	_, err = Merge(models.NewPlanner(), dir)
	checkRefusal(t, err, path(0)+" is from another scenario")
	checkRefusal(t, err, path(2)+" is really shard 5")
	checkRefusal(t, err, path(3)+" is unfinished")
	checkRefusal(t, err, path(4)+": ")
	checkRefusal(t, err, "shard 5-7 of 8")
}

func TestAnAnnouncedFolderIsKeptForItsJob(t *testing.T) {
	dir := t.TempDir()
	divided := func(keys string) *Job {
		j := newJob(t, keys)
		testkit.OK(t, j.Divide(dir, 3))
		return j
	}
	withdraw, err := divided(outbreaks + " seed=7").Announce(dir)
	testkit.OK(t, err)
	if seed := Seed(dir); seed == nil || *seed != 7 {
		t.Errorf("the folder has the seed %v", seed)
	}
	_, err = divided(outbreaks).Missing(dir)
	checkRefusal(t, err, "choose another --dir")

	finishShard(t, newJob(t, outbreaks+" seed=7"), dir, 1, 3)
	if missing, err := divided(outbreaks + " seed=7").Missing(dir); err != nil || !slices.Equal(missing, []int{0, 2}) {
		t.Errorf("the shards %v are missing, with the error %v", missing, err)
	}
	testkit.OK(t, withdraw())
	if Seed(dir) != nil {
		t.Error("the job is still announced")
	}
}

func TestASingleRunCannotBeSplit(t *testing.T) {
	checkRefusal(t, newJob(t, outbreaks+" runs=1").Divide(t.TempDir(), 2), "a single run cannot be split")
}

func TestRanges(t *testing.T) {
	for want, numbers := range map[string][]int{"": nil, "4": {4}, "0-3,7": {0, 1, 2, 3, 7}, "1,3-4,6,8-10": {1, 3, 4, 6, 8, 9, 10}} {
		if got := Ranges(numbers); got != want {
			t.Errorf("%v is written as %q, want %q", numbers, got, want)
		}
	}
}
