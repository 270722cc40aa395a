package text

import (
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
)

func TestADateNamesAMonth(t *testing.T) {
	for field, want := range map[string]bool{
		"2024-03-01": true, "1 Mar 2024": true, "March 1st, 2024": true, "2024-02-30": true,
		"age 0-4": false, "AGE 25-49": false, "1.234.567": false, "20240301": false,
	} {
		if IsDate(field) != want {
			t.Errorf("IsDate(%q) is not %v", field, want)
		}
	}
}

func TestDatesSayWhichOrderFits(t *testing.T) {
	for field, want := range map[string]string{"13/01/1970": "dmy", "1/13/70": "mdy", "1970-01-13": "", "19700113": ""} {
		days, order, err := Dates([]string{field}, "", strconv.Itoa)
		if err != nil || days[0] != 12 || order != want {
			t.Errorf("%s gives %v, %q, %v", field, days, order, err)
		}
	}
}

// 1 March 2000 is day 11017 since 1970: 30 years of 365 days, 7 leap days, and 31 + 29 days of that year.
func TestSpellingsOfOneDay(t *testing.T) {
	const day = 11017
	for _, test := range []struct {
		field, order string
		want         float64
	}{
		{"2000-03-01", "", day},
		{"2000/3/1", "dmy", day},
		{"20000301", "", day},
		{"1/3/2000", "dmy", day},
		{"3/1/00", "mdy", day},
		{"00-03-01", "ymd", day},
		{"1.3.2000", "mdy", day},
		{"1 Mar 2000", "mdy", day},
		{"Wednesday, March 1st, 2000", "", day},
		{"2000-03-01T06:00Z", "", day + 0.25},
		{"2000-03-01 00:22:30", "", day + 1.0/64},
		{"2000-03-01 12:00 AM", "", day},
		{"2000-03-01 12:00 PM", "", day + 0.5},
		{"2000-03-01 6:00pm", "", day + 0.75},
		{"2000-03-01T11:30+05:30", "", day + 0.25},
		{"2000-03-01T02:30-0330", "", day + 0.25},
	} {
		days, _, err := Dates([]string{test.field}, test.order, strconv.Itoa)
		if err != nil || days[0] != test.want {
			t.Errorf("%q in the order %q gives %v, %v; want %v", test.field, test.order, days, err, test.want)
		}
	}
}

func TestBadDatesNameTheirField(t *testing.T) {
	for fields, want := range map[string]string{
		"2000-02-29 1900-02-29":        `1: "1900-02-29" is not a date`,
		"1/2/2000 13/2/2000 2/13/2000": `2: "2/13/2000" is not a date`,
		"1/1/2000 1/2/2000":            "1: 1/2/2000 could have the day or the month first",
	} {
		_, _, err := Dates(strings.Fields(fields), "", strconv.Itoa)
		wantRefusal(t, err, want)
	}
}

func TestTwoDigitsMeanAYearFrom1950To2049(t *testing.T) {
	for digits, want := range map[int]int{50: 1950, 99: 1999, 0: 2000, 49: 2049} {
		if got := FullYear(digits); got != want {
			t.Errorf("%02d gives %d", digits, got)
		}
	}
}

func TestYearsOfTwoDigits(t *testing.T) {
	first := time.Date(2023, time.November, 13, 0, 0, 0, 0, time.UTC)
	for _, step := range []struct{ months, days int }{{0, 1}, {0, -1}, {0, 7}, {1, 0}, {3, 0}} {
		for _, rows := range []int{4, 13, 30} {
			write := func(layout string) (fields []string) {
				for i := range rows {
					fields = append(fields, first.AddDate(0, i*step.months, i*step.days).Format(layout))
				}
				return fields
			}
			want, _, _ := Dates(write(time.DateOnly), "", strconv.Itoa)
			for layout, order := range map[string]string{"02-01-06": "", "02.01.06": "", "01/02/06": "", "02-Jan-06": "", "06-01-02": "ymd"} {
				got, _, err := Dates(write(layout), order, strconv.Itoa)
				if order == "" && err != nil && strings.Contains(err.Error(), "the day or the month first") {
					continue
				}
				if err != nil || !slices.Equal(got, want) {
					t.Errorf("%v gives %v, %v", write(layout), got, err)
				}
			}
			if _, _, err := Dates(write("06-01-02"), "", strconv.Itoa); err == nil || !strings.Contains(err.Error(), "--date-order ymd") {
				t.Errorf("%v gives the error %v", write("06-01-02"), err)
			}
		}
	}
}

func TestYearFirstDoesNotFitAYearOfFourDigitsLast(t *testing.T) {
	for _, field := range []string{"01/02/2024", "1/2/24"} {
		if days, _, err := Dates([]string{field}, "ymd", strconv.Itoa); err == nil {
			t.Errorf("%s gives %v", field, days)
		}
	}
}
