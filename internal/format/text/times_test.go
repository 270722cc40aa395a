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
