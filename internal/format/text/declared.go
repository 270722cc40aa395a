package text

import (
	"bufio"
	"bytes"
	"io"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
)

var xmlDeclaration = regexp.MustCompile(`^\s*<\?xml\s[^>]*\bencoding\s*=\s*["']([\w.:-]+)["']`)

// decodeDeclared turns XML that declares a code page into UTF-8, and leaves all other text to NewReader.
func decodeDeclared(r io.Reader) io.Reader {
	buffered := bufio.NewReaderSize(r, 1<<16)
	head, _ := buffered.Peek(1 << 16) // Any error returns with the next read.
	match := xmlDeclaration.FindSubmatch(head)
	// An editor that saves a file as UTF-8 leaves its declaration as it was.
	if match == nil || showsUTF8(head) {
		return buffered
	}
	name := strings.ToLower(string(match[1]))
	declared := codePage(name)
	// Text that is really UTF-16 has not matched, and NewReader reads Windows-1252 even when it is mixed with UTF-8.
	if declared == nil || declared == charmap.Windows1252 || strings.HasPrefix(name, "utf") {
		return buffered
	}
	return declared.NewDecoder().Reader(buffered)
}

// codePage returns the encoding of a name, as browsers, IANA or Python spell it, or nil.
func codePage(name string) encoding.Encoding {
	for _, spelling := range []string{name, strings.ReplaceAll(name, "_", "-"), strings.ReplaceAll(name, "-", "")} {
		if known, err := htmlindex.Get(spelling); err == nil && known != encoding.Replacement {
			return known
		}
		if known, err := ianaindex.IANA.Encoding(spelling); err == nil && known != nil {
			return known
		}
	}
	return nil
}

// showsUTF8 reports whether the start of a text goes beyond ASCII, and does so in valid UTF-8.
func showsUTF8(head []byte) bool {
	whole := head[:bytes.LastIndexByte(head, '>')+1] // The last letter may be cut in two.
	return utf8.Valid(whole) && utf8.RuneCount(whole) < len(whole)
}
