package job

import (
	"bytes"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"testing"

	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/testkit"
)

// As a signed varint, v is 2v, or -2v - 1 if it is negative, in groups of seven bits from the least significant.
var (
	batch = ensemble.Tables{
		Outcomes: []int64{0, 64},
		Events:   []ensemble.Event{{Run: 1, Time: 2, Node: 3, By: -1}},
		Solved:   []float64{math.Float64frombits(5)},
	}
	encodedBatch = []byte{
		4, 2, 2, // two outcomes, one event, one solved outcome
		0, 0x80, 1,
		2, 4, 6, 1,
		10,
	}
)

func emptyLog(t *testing.T) *rowLog {
	t.Helper()
	rows, err := newRowLog(filepath.Join(t.TempDir(), "work.epigpu"))
	testkit.OK(t, err)
	t.Cleanup(rows.close)
	return rows
}

func TestRowsAreStoredAsVarints(t *testing.T) {
	rows := emptyLog(t)
	testkit.OK(t, errors.Join(rows.add(0, batch), rows.add(0, ensemble.Tables{}), rows.add(0, batch)))
	content, err := io.ReadAll(rows.content())
	testkit.OK(t, err)
	if !bytes.Equal(content, bytes.Repeat(encodedBatch, 2)) {
		t.Errorf("got %v", content)
	}
	var replayed []ensemble.Tables
	testkit.OK(t, rows.replay(func(_ int, tables ensemble.Tables) error {
		replayed = append(replayed, tables)
		return nil
	}))
	if !reflect.DeepEqual(replayed, []ensemble.Tables{batch, batch}) {
		t.Errorf("got %+v", replayed)
	}
}

func TestABatchThatIsCutShortIsRefused(t *testing.T) {
	for length := 1; length < len(encodedBatch); length++ {
		rows := emptyLog(t)
		_, err := rows.Write(encodedBatch[:length])
		testkit.OK(t, err)
		if err := rows.replay(func(int, ensemble.Tables) error { return nil }); !errors.Is(err, errRows) {
			t.Errorf("%d bytes give %v", length, err)
		}
	}
}

func TestARowLogRemovesWhatAKilledProcessLeft(t *testing.T) {
	folder := t.TempDir()
	for _, name := range []string{".epigpu-rows-1.tmp", "mine.csv"} {
		testkit.OK(t, os.WriteFile(filepath.Join(folder, name), nil, 0o666))
	}
	log, err := newRowLog(filepath.Join(folder, "out.csv"))
	testkit.OK(t, err)
	log.close()
	if left, _ := os.ReadDir(folder); len(left) != 1 || left[0].Name() != "mine.csv" {
		t.Errorf("the folder holds %v", left)
	}
}
