package wire

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"reflect"
	"testing"

	"github.com/epigpu/epigpu/internal/format/output"
)

func encode(t testing.TB, frame Frame) []byte {
	t.Helper()
	var encoded bytes.Buffer
	if err := Write(bufio.NewWriter(&encoded), frame); err != nil {
		t.Fatal(err)
	}
	return encoded.Bytes()
}

func TestAFrameIsItsCountItsLengthsAndItsParts(t *testing.T) {
	const want = "\x02\x00\x00\x00\x00\x00\x00\x00" + "\x02\x00\x00\x00\x00\x00\x00\x00" + "\x04\x00\x00\x00\x00\x00\x00\x00" + "{}" + "\xfe\xff\xff\xff"
	frame := Frame{[]byte("{}")}
	AddNumbers(&frame, []int32{-2})
	if got := encode(t, frame); string(got) != want {
		t.Errorf("got %q", got)
	}
	for cut := range len(want) {
		if _, err := Read(bytes.NewBufferString(want[:cut])); err == nil {
			t.Errorf("the first %d bytes were read as a frame", cut)
		}
	}
}

func TestATableKeepsItsBitsAndHasEachTextOnce(t *testing.T) {
	var memory output.Memory
	table := output.NewTable(&memory, true, "node", "chance")
	for i, node := range []string{"=a", "b", "=a"} {
		table.Text(node)
		table.Numbers(math.Nextafter(float64(i), 9))
		table.EndRow()
	}
	frame := NewFrame()
	file := frame.AddFile(&memory)
	codes, badCodes := Numbers[int32](frame, file.Columns[0].Codes)
	chances, badChances := Numbers[float64](frame, file.Columns[1].Numbers)
	if err := errors.Join(table.Flush(), badCodes, badChances); err != nil {
		t.Fatal(err)
	}
	if !reflect.DeepEqual(file.Columns[0].Levels, []string{"=a", "b"}) || !reflect.DeepEqual(codes, []int32{0, 1, 0}) {
		t.Errorf("the nodes are %v of %q", codes, file.Columns[0].Levels)
	}
	if !reflect.DeepEqual(chances, []float64{5e-324, 1 + 0x1p-52, 2 + 0x1p-51}) || file.Columns[2].Name != "partial" {
		t.Errorf("the chances are %v, and the last column is %v", chances, file.Columns[2])
	}
	if _, err := Numbers[float64](frame, file.Columns[0].Codes); err == nil {
		t.Error("twelve bytes were read as floats")
	}
	if _, err := frame.Part(len(frame)); err == nil {
		t.Error("a part past the end was read")
	}
}

func TestAFrameTooLargeForMemoryIsNotAllocated(t *testing.T) {
	head := binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint64(nil, 1), maxPartBytes)
	if _, err := Read(bytes.NewReader(head)); !errors.Is(err, io.EOF) {
		t.Errorf("got %v, want the end of what was being passed over", err)
	}
}

func FuzzRead(f *testing.F) {
	f.Add(encode(f, Frame{[]byte(`{"verb":"run"}`), nil, {1, 2, 3}}))
	f.Add([]byte("a driver's remark"))
	f.Fuzz(func(t *testing.T, content []byte) {
		frame, err := Read(bytes.NewReader(content))
		if err == nil && !bytes.HasPrefix(content, encode(t, frame)) {
			t.Errorf("%q was read as %q", content, frame)
		}
	})
}
