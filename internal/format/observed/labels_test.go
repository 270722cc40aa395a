package observed

import (
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/testkit"
)

// longTable has a row for each of the fields that a function gives for each of 60 days.
func longTable(header string, fields func(day int) []string) string {
	var content strings.Builder
	fmt.Fprintf(&content, "day,%s,n\n", header)
	for day := range 60 {
		for _, field := range fields(day) {
			fmt.Fprintf(&content, "%d,%s,%d\n", day, field, day)
		}
	}
	return content.String()
}

// each writes some numbers in a way of the caller's.
func each(numbers []int, write func(int) string) []string {
	var fields []string
	for _, number := range numbers {
		fields = append(fields, write(number))
	}
	return fields
}

func TestSparseNumbersAreLabels(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	some := func(n, of int) []string {
		return each(random.Perm(of)[:n], func(i int) string { return strconv.Itoa(1001 + 2*i) })
	}
	pair := func(i int) string { return fmt.Sprintf("%d,%d", i/4, i%4) }
	check(t, []example{
		{name: "3 of 12", content: longTable("x", func(int) []string { return some(3, 12) }), refusal: "column x tells"},
		{name: "a few of 3000", content: longTable("x", func(day int) []string { return some(1+day/4, 3000) }), refusal: "column x tells"},
		{name: "seldom two", content: longTable("x", func(day int) []string { return some(1+day%10/9, 8) }), refusal: "column x tells"},
		{name: "a row twice", content: longTable("x", func(int) []string { return some(3, 12) }) + "5,999,5\n5,999,5\n", refusal: "column x tells"},
		{name: "two labels", content: longTable("x,y", func(int) []string { return each(random.Perm(36)[:6], pair) }), refusal: "columns x, y tell"},
		{name: "by name", content: "day,fips,n\n1,1,1\n1,2,1\n2,3,1\n2,4,1\n3,5,1\n3,6,1\n", refusal: "column fips tells"},
	})
}

func TestOtherCountsAreNoLabels(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for name, count := range map[string]func(day int) int{
		"an outbreak": func(day int) int { return day*(60-day) + random.IntN(30) },
		"a few":       func(int) int { return random.IntN(6) },
		"level":       func(int) int { return 1000 + random.IntN(30) },
	} {
		for _, replicates := range []int{2, 3, 10} {
			content := longTable("x", func(day int) []string {
				return each(make([]int, replicates), func(int) string { return strconv.Itoa(count(day)) })
			})
			t.Run(fmt.Sprint(name, replicates), func(t *testing.T) {
				cases, series, err := example{content: content}.read(t)
				testkit.OK(t, err)
				notes := strings.Join(cases.Notes, "\n")
				if len(series.Points) != 60*replicates || !strings.Contains(notes, "the column x differs") {
					t.Errorf("got %d points and the notes %q", len(series.Points), notes)
				}
			})
		}
	}
	check(t, []example{
		{name: "seeds", content: "day,seed,n\n1,1,1\n1,2,2\n", want: "1:1 1:2"},
		{name: "beside runs", content: "day,run,x,n\n1,1,5,1\n1,2,6,2\n2,1,7,3\n2,2,5,4\n3,1,6,5\n3,2,7,6\n", want: "1:1 1:2 2:3 2:4 3:5 3:6"},
	})
}
