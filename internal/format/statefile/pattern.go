package statefile

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"os"
	"regexp"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/model"
)

// A Pattern is an .rle file whose header has been read.
type Pattern struct {
	Path string
	// Rule is as the file spells it, with its grid. It is empty if the file names none.
	Rule string
	// Dynamics is what the rule stands for, or what epigpu wrote beside a placeholder. Otherwise it is zero.
	Dynamics Dynamics
	Bounds   Bounds
	// Placeholder says that epigpu saved the file from a model that no rule of Golly's runs.
	Placeholder bool
	// FirstTitle is set if the first release saved it so. That is its only record of what was run.
	FirstTitle string
	// Notes are remarks on what reading the cells has met.
	Notes []string

	// piped is the content of a file that cannot be opened twice.
	piped    []byte
	header   string
	comments []string
	// ours says that epigpu saved the file.
	ours bool
	// box is the size that the header states, and extent is the true size, once that has been measured.
	box    point
	extent *point
	// position is where the top left cell lies, counted from the middle of the grid. It is nil if the file does not say.
	position *point
}

type point struct{ x, y int }

var (
	headerSize  = regexp.MustCompile(`(?i)^x\s*=\s*(\d{1,18})\s*,?\s*y\s*=\s*(\d{1,18})`)
	headerRule  = regexp.MustCompile(`(?i)rule[\s=]*(\S*)`)
	commentRule = regexp.MustCompile(`^#r\s*(\S+)`)
	position    = regexp.MustCompile(`^#CXRLE.* Pos\s*=\s*([+-]?\d{1,18}),\s*([+-]?\d{1,18})`)
	// ourTitle is the comment in which every release says what it has saved.
	ourTitle    = regexp.MustCompile(`^#C ((?:gh|lattice|reedfrost) .*; .*, seed -?\d+)$`)
	ourDynamics = regexp.MustCompile(`^#C epigpu:(?: infectious-steps=([1-9]\d{0,2}) immune-steps=(\d{1,3}))?(?: neighborhood=(von-neumann|moore))?(?: |$)`)
)

// IsPattern reports whether a path names a file in Golly's format.
func IsPattern(path string) bool { return ending(path) == ".rle" }

// OpenPattern reads what an .rle file says before its cells.
func OpenPattern(path string) (*Pattern, error) {
	p := &Pattern{Path: path}
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		p.piped, err = readPipe(path)
		if err != nil {
			return nil, explain(path, err)
		}
	}
	err := p.scan(func(s *scanner) (err error) {
		p.comments, p.header, err = s.preamble()
		if err != nil {
			return err
		}
		return p.readHeader()
	})
	if err != nil {
		return nil, err
	}
	p.readComments()
	p.readRule()
	return p, nil
}

func readPipe(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	var content []byte
	for {
		content, err = grow(content, bufferSize)
		if err != nil {
			return nil, err
		}
		n, err := file.Read(content[len(content):cap(content)])
		content = content[:len(content)+n]
		if errors.Is(err, io.EOF) {
			return content, nil
		}
		if err != nil {
			return nil, err
		}
	}
}

// scan reads the file from its start, and gives an error the line at which it arose.
func (p *Pattern) scan(read func(*scanner) error) error {
	var content io.Reader = bytes.NewReader(p.piped)
	if p.piped == nil {
		file, err := os.Open(p.Path)
		if err != nil {
			return fault.Place(p.Path, err)
		}
		defer file.Close()
		content = file
	}
	s := &scanner{text: bufio.NewReaderSize(text.NewReader(content), bufferSize)}
	err := read(s)
	if errors.Is(err, io.EOF) {
		return fault.Place(p.Path, errCutOff)
	}
	return fault.Place(fault.Line(p.Path, s.line), err)
}

func (p *Pattern) readHeader() error {
	size := pointIn(headerSize, p.header)
	if size == nil {
		return errors.New(`expected a header such as "x = 64, y = 64"`)
	}
	p.box = *size
	if match := headerRule.FindStringSubmatch(p.header); match != nil {
		p.Rule = strings.TrimSuffix(match[1], ",")
	}
	return nil
}

func pointIn(pattern *regexp.Regexp, line string) *point {
	match := pattern.FindStringSubmatch(line)
	if match == nil {
		return nil
	}
	return &point{number(match[1]), number(match[2])}
}

// readComments takes the position, and the rule of a file so old that its header has none.
func (p *Pattern) readComments() {
	atTop := true
	for _, comment := range p.comments {
		atTop = atTop && strings.HasPrefix(comment, "#CXRLE")
		at := pointIn(position, comment)
		switch {
		case at != nil && atTop:
			p.position = at
		case at != nil:
			p.note("Pos is passed over, as in Golly, since other comments stand before its #CXRLE line")
		}
		if match := commentRule.FindStringSubmatch(comment); match != nil && p.Rule == "" {
			p.Rule = match[1]
		}
	}
}

// readRule works out the dynamics and the bounds. Our own comments count only beside a placeholder,
// because Golly keeps them when it saves a pattern under another rule.
func (p *Pattern) readRule() {
	rule, grid, _ := strings.Cut(p.Rule, ":")
	p.Bounds = parseBounds(grid)
	p.Dynamics, _ = parseGH(rule)
	title := p.comment(ourTitle)
	carried := p.comment(ourDynamics)
	p.ours = title != nil || carried != nil
	p.Placeholder = p.ours && isPlaceholder(rule)
	switch {
	case p.Placeholder && carried != nil:
		p.Dynamics = Dynamics{
			Infectious:   number(carried[1]),
			Immune:       number(carried[2]),
			Neighborhood: model.Neighborhood(carried[3]),
		}
	case p.Placeholder:
		p.FirstTitle = title[1]
	}
}

// comment returns the groups of the first comment that matches, or nil.
func (p *Pattern) comment(pattern *regexp.Regexp) []string {
	for _, comment := range p.comments {
		if match := pattern.FindStringSubmatch(comment); match != nil {
			return match
		}
	}
	return nil
}

func (p *Pattern) note(remark string) { p.Notes = append(p.Notes, p.Path+": "+remark) }

var (
	firstGrid     = regexp.MustCompile(`rule\s*=[^:]*:[TPtp]([1-9]\d{0,17}),([1-9]\d{0,17})\s*$`)
	firstPosition = regexp.MustCompile(`^#CXRLE.*Pos=(-?\d{1,18}),(-?\d{1,18})`)
)

// AsFirstRead returns the pattern as the first release understood it: with no rule and no boundary, with
// a size only from a plain grid, and with the first position in any comment.
func (p *Pattern) AsFirstRead() *Pattern {
	first := &Pattern{Path: p.Path, piped: p.piped, box: p.box}
	if size := pointIn(firstGrid, p.header); size != nil {
		first.Bounds = Bounds{Width: size.x, Height: size.y}
	}
	if match := p.comment(firstPosition); match != nil {
		first.position = &point{number(match[1]), number(match[2])}
	}
	return first
}
