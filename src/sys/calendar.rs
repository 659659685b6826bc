//! [`CalendarTime`], a time as a calendar and a clock show it.

/// A broken-down time. The fields count as those of C's `struct tm` do.
#[derive(Clone, Copy, Debug, Default)]
pub struct CalendarTime<'z> {
    pub years_since_1900: i32,
    /// January is 0.
    pub month: i32,
    /// The first of the month is 1.
    pub day: i32,
    pub hour: i32,
    pub minute: i32,
    pub second: i32,
    /// Sunday is 0.
    pub weekday: i32,
    /// The first of January is 0.
    pub day_of_year: i32,
    #[cfg_attr(windows, expect(dead_code, reason = "only a C library is told this"))]
    pub is_dst: bool,
    /// Seconds east of UTC.
    pub utc_offset: i32,
    pub zone_abbreviation: &'z str,
}

impl CalendarTime<'_> {
    pub fn year(&self) -> i64 {
        i64::from(self.years_since_1900) + 1900
    }
}
