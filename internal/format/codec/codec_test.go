package codec_test

import (
	"bytes"
	"errors"
	"io"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/format/codec"
)

type state struct {
	step   int
	large  uint64
	time   float64
	done   bool
	states [2]uint8
	list   []int32
	shares [1]float32
	words  [1]uint64
}

func (s *state) save(c *codec.Codec) {
	codec.Values(c, &s.step)
	codec.Values(c, &s.large)
	codec.Values(c, &s.time)
	c.Flag(&s.done)
	codec.Array(c, s.states[:])
	codec.Numbers(c, &s.list)
	codec.Block(c, s.shares[:])
	codec.Block(c, s.words[:])
}

var example = state{
	step:   150,
	large:  math.MaxUint64,
	time:   0.5,
	done:   true,
	states: [2]uint8{0, 255},
	list:   []int32{-2, 3},
	shares: [1]float32{1},
	words:  [1]uint64{0x0102},
}

// A signed varint doubles n, or makes it -2n-1 if it is negative. It writes that seven bits at a time from the lowest, and
// sets the high bit of all bytes but the last.
var encoded = slices.Concat(
	[]byte{0xAC, 0x02}, // 150 becomes 300, which is 44 + 2 * 128.
	[]byte{0x01},       // All bits set are -1.
	[]byte{0x80, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80, 0xE0, 0x7F}, // A half has the bits 0x3FE << 52, which become 0x3FE << 53.
	[]byte{0x02},
	[]byte{0x00, 0xFE, 0x03},
	[]byte{0x04, 0x03, 0x06}, // The length of a list comes first.
	[]byte{0x00, 0x00, 0x80, 0x3F},
	[]byte{0x02, 0x01, 0, 0, 0, 0, 0, 0},
)

func TestTheStoredFormat(t *testing.T) {
	var written bytes.Buffer
	if err := codec.Write(&written, example.save); err != nil || !bytes.Equal(written.Bytes(), encoded) {
		t.Errorf("wrote % x (%v), want % x", written.Bytes(), err, encoded)
	}
	read := state{list: []int32{7, 8, 9}}
	if err := codec.Read(bytes.NewReader(encoded), read.save); err != nil || !reflect.DeepEqual(read, example) {
		t.Errorf("read %+v (%v), want %+v", read, err, example)
	}
}

func TestABlockLongerThanItsPiecesIsWhole(t *testing.T) {
	words := make([]uint64, 1<<16+3)
	for i := range words {
		words[i] = uint64(i)
	}
	var stored bytes.Buffer
	read := make([]uint64, len(words))
	writeErr := codec.Write(&stored, func(c *codec.Codec) { codec.Block(c, words) })
	readErr := codec.Read(&stored, func(c *codec.Codec) { codec.Block(c, read) })
	if err := errors.Join(writeErr, readErr); err != nil || !slices.Equal(read, words) {
		t.Errorf("the block differs (%v)", err)
	}
}

func checkRefused(t *testing.T, content []byte, save func(*codec.Codec), part string) {
	t.Helper()
	err := codec.Read(bytes.NewReader(content), save)
	if !errors.Is(err, codec.ErrInvalid) || !strings.Contains(err.Error(), part+" cannot be right") {
		t.Errorf("% x: the error is %v, want one about %s", content, err, part)
	}
}

func TestAStateOfAnyOtherLengthIsRefused(t *testing.T) {
	for length := range encoded {
		checkRefused(t, encoded[:length], new(state).save, "the length of its state")
	}
	checkRefused(t, append(slices.Clone(encoded), 0), new(state).save, "the length of its state")
}

func TestValuesThatDoNotFitAreRefused(t *testing.T) {
	oneByte := func(c *codec.Codec) { codec.Values(c, new(uint8)) }
	checkRefused(t, []byte{0x80, 0x04}, oneByte, "a number in its state") // That is 256.
	checkRefused(t, []byte{0x01}, oneByte, "a number in its state")
	checkRefused(t, []byte{0x04}, func(c *codec.Codec) { c.Flag(new(bool)) }, "a flag in its state")

	var list []int64
	numbers := func(c *codec.Codec) { codec.Numbers(c, &list) }
	checkRefused(t, []byte{0x01}, numbers, "the length of a list in its state")
	// This list claims 2^41 items, and has one.
	checkRefused(t, []byte{0x80, 0x80, 0x80, 0x80, 0x80, 0x80, 0x01, 0x02}, numbers, "the length of its state")
	if cap(list) > 8 {
		t.Errorf("a false length made room for %d items", cap(list))
	}
}

func TestTheFirstErrorSticks(t *testing.T) {
	later := 7
	checkRefused(t, []byte{0x02}, func(c *codec.Codec) {
		c.Note(nil)
		if !c.Restoring() {
			t.Error("a sound state is not being restored")
		}
		c.Require(false, "the first part")
		c.Require(false, "the second part")
		c.Note(io.ErrClosedPipe)
		codec.Values(c, &later)
		if c.Restoring() || !c.Reading() || later != 7 {
			t.Errorf("reading went on after an error, and gave %d", later)
		}
	}, "the first part")
}

func TestWritingChecksNothingButReportsFailures(t *testing.T) {
	if err := codec.Write(io.Discard, func(c *codec.Codec) { c.Require(false, "anything") }); err != nil {
		t.Error(err)
	}
	reader, closed := io.Pipe()
	_ = reader.Close() // It never fails.
	if err := codec.Write(closed, example.save); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("writing to a closed pipe gave %v", err)
	}
}

func TestWithinIncludesItsEnds(t *testing.T) {
	if !codec.Within(1, 3, 1, 2, 3) || codec.Within(1, 3, 2, 0) || codec.Within(1, 3, 2, 4) || codec.Within(0, 1, math.NaN()) {
		t.Error("Within must take 1 to 3, and refuse 0, 4 and NaN")
	}
}
