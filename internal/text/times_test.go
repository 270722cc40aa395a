package text

import (
	"strconv"
	"testing"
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
