//! The syntax that `strftime` and `strptime` share: a [`Conversion`] like `%-3Od`, and the C locale's words.

pub const WEEKDAYS: [&str; 7] = ["Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"];
pub const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];
/// The length of the abbreviation of a weekday or a month.
pub const ABBREVIATED: usize = 3;
pub const HALVES_OF_DAY: [&str; 2] = ["AM", "PM"];

#[derive(Clone, Copy, PartialEq)]
pub enum Padding {
    Spaces,
    Zeros,
    None,
}

#[derive(Clone, Copy, Default)]
pub struct Conversion {
    /// The last of the flags `_`, `0` and `-`.
    pub padding: Option<Padding>,
    /// The flag `^`.
    pub is_upper: bool,
    /// The flag `#`.
    pub swaps_case: bool,
    pub width: usize,
    /// `E` for the locale's era, or `O` for its digits.
    pub modifier: Option<u8>,
    /// `None` if the format ends first.
    pub letter: Option<u8>,
}

impl Conversion {
    /// Removes a conversion from the start of `format`, which is just after a `%`.
    pub fn take(format: &mut &[u8]) -> Conversion {
        let mut conversion = Conversion::default();
        let mut next = format.split_off_first().copied();
        loop {
            match next {
                Some(b'_') => conversion.padding = Some(Padding::Spaces),
                Some(b'0') => conversion.padding = Some(Padding::Zeros),
                Some(b'-') => conversion.padding = Some(Padding::None),
                Some(b'^') => conversion.is_upper = true,
                Some(b'#') => conversion.swaps_case = true,
                _ => break,
            }
            next = format.split_off_first().copied();
        }
        while let Some(digit @ b'0'..=b'9') = next {
            conversion.width = conversion.width.saturating_mul(10).saturating_add(usize::from(digit - b'0'));
            next = format.split_off_first().copied();
        }
        if let Some(b'E' | b'O') = next {
            conversion.modifier = next;
            next = format.split_off_first().copied();
        }
        conversion.letter = next;
        conversion
    }
}

/// The format that a letter stands for in the C locale, if it stands for several conversions.
pub fn expansion(letter: u8) -> Option<&'static [u8]> {
    Some(match letter {
        b'c' => b"%a %b %e %H:%M:%S %Y",
        b'D' | b'x' => b"%m/%d/%y",
        b'F' => b"%Y-%m-%d",
        b'r' => b"%I:%M:%S %p",
        b'R' => b"%H:%M",
        b'T' | b'X' => b"%H:%M:%S",
        _ => return None,
    })
}

pub fn is_leap_year(year: i64) -> bool {
    year % 4 == 0 && (year % 100 != 0 || year % 400 == 0)
}
