package text

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/epigpu/epigpu/internal/format/input"
)

func writeFile(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func gzipped(t *testing.T, content string) string {
	t.Helper()
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, err := io.WriteString(w, content)
	if err := errors.Join(err, w.Close()); err != nil {
		t.Fatal(err)
	}
	return packed.String()
}

// openAll reads a file as a careless parser would, which takes any error for the end of the text.
func openAll(t *testing.T, content string) (string, error) {
	t.Helper()
	var got []byte
	err := OpenDeclared(input.Path(writeFile(t, content)), func(r *bufio.Reader) error {
		got, _ = io.ReadAll(r)
		return nil
	})
	return string(got), err
}

// The letter ã is U+00E3. The euro sign is U+20AC, and 0x80 in Windows-1252.
func TestEveryEncodingGivesTheSameText(t *testing.T) {
	const want = "aã\n€"
	for name, content := range map[string]string{
		"UTF-8":                  want,
		"UTF-8 with a mark":      "\xef\xbb\xbfaã\r\n€",
		"old Macintosh lines":    "aã\r€",
		"DOS with an end mark":   "aã\r\n€\x1a",
		"Windows-1252":           "a\xe3\n\x80",
		"Windows-1252 and UTF-8": "a\xe3\n€",
		"UTF-16LE":               "a\x00\xe3\x00\n\x00\xac\x20",
		"UTF-16LE with a mark":   "\xff\xfea\x00\xe3\x00\r\x00\n\x00\xac\x20",
		"UTF-16BE":               "\x00a\x00\xe3\x00\n\x20\xac",
		"UTF-16BE with a mark":   "\xfe\xff\x00a\x00\xe3\x00\n\x20\xac",
		"UTF-32LE":               "\xff\xfe\x00\x00a\x00\x00\x00\xe3\x00\x00\x00\n\x00\x00\x00\xac\x20\x00\x00",
		"UTF-32BE":               "\x00\x00\xfe\xff\x00\x00\x00a\x00\x00\x00\xe3\x00\x00\x00\n\x00\x00\x20\xac",
	} {
		// Reading a byte at a time cuts letters and line ends in two.
		got, err := io.ReadAll(NewReader(iotest.OneByteReader(strings.NewReader(content))))
		if string(got) != want || err != nil {
			t.Errorf("%s gives %q, %v", name, got, err)
		}
	}
}

func TestAZeroByteIsNotText(t *testing.T) {
	if _, err := io.ReadAll(NewReader(strings.NewReader("ab\x00c"))); !errors.Is(err, ErrBinary) {
		t.Errorf("got %v", err)
	}
}

func TestReadFileTakesExactlyItsLimit(t *testing.T) {
	path := writeFile(t, "12345")
	if got, err := ReadFile(path, 5); string(got) != "12345" || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
	_, err := ReadFile(path, 4)
	wantRefusal(t, err, "past the limit of 4 bytes")
	_, err = ReadFile(path+"x", 4)
	wantRefusal(t, err, path+"x: ")
}

func TestGzipIsUnpackedAndOtherArchivesAreRefused(t *testing.T) {
	whole := gzipped(t, "a,b\r\n")
	if got, err := openAll(t, whole); got != "a,b\n" || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
	for content, want := range map[string]string{
		whole[:5]:            "the gzip file is damaged or cut off",
		whole[:len(whole)-1]: "the gzip file is cut off",
		"PK\x03\x04 zip":     "this is an archive or a spreadsheet",
		"\xfd7zXZ":           "this is an archive or a spreadsheet",
		"BZh91AY":            "this is an archive or a spreadsheet",
	} {
		_, err := openAll(t, content)
		wantRefusal(t, err, want)
	}
}

func TestReadingStopsPastTheLimit(t *testing.T) {
	for limit, wantError := range map[int64]bool{4: true, 5: false} {
		_, err := io.ReadAll(&limitedReader{Reader: strings.NewReader("12345"), limit: limit})
		if (err != nil) != wantError {
			t.Errorf("5 bytes under a limit of %d give %v", limit, err)
		}
	}
}

// The byte 0xA3 is Ł in ISO 8859-2, Ѓ in ISO 8859-5, and £ in Windows-1252.
func TestXMLMayDeclareItsCodePage(t *testing.T) {
	for _, test := range []struct{ encoding, content, want string }{
		{"ISO-8859-2", "\xa3", "Ł"},
		{"iso8859_5", "\xa3", "Ѓ"},
		{"UTF-8", "\xa3", "£"},
		{"unheard-of", "\xa3", "£"},
		{"ISO-8859-2", "Ł", "Ł"}, // An editor has saved it as UTF-8.
	} {
		declaration := `<?xml version="1.0" encoding="` + test.encoding + `"?>`
		got, err := openAll(t, declaration+"<a>"+test.content+"</a>")
		if got != declaration+"<a>"+test.want+"</a>" || err != nil {
			t.Errorf("%q in %s gives %q, %v", test.content, test.encoding, got, err)
		}
	}
}
