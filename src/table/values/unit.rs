//! Units of time, as headers and cells name them.

pub(crate) const HOUR: f64 = 3600.0;
pub(crate) const DAY: f64 = 24.0 * HOUR;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum TimeUnit {
    Milliseconds,
    Seconds,
    Minutes,
    Hours,
    Days,
    /// `5:30` is five and a half minutes.
    MinutesAndSeconds,
}

impl TimeUnit {
    pub fn named(word: &str) -> Option<Self> {
        Some(match word {
            "ms" | "millis" | "milliseconds" => Self::Milliseconds,
            "s" | "sec" | "secs" | "second" | "seconds" | "sek" | "sekunden" | "seg"
            | "secondes" | "segundos" | "secondi" | "seconden" => Self::Seconds,
            "m" | "mn" | "min" | "mins" | "minute" | "minutes" | "minuten" | "minutos"
            | "minuto" | "minuti" | "minuut" => Self::Minutes,
            "h" | "hr" | "hrs" | "hour" | "hours" | "std" | "stunden" | "stunde" | "heure"
            | "heures" | "hora" | "horas" | "hs" | "ora" | "ore" | "u" | "uur" => Self::Hours,
            "d" | "day" | "days" => Self::Days,
            _ => return None,
        })
    }

    /// The unit among the words in a header's brackets.
    pub fn of_remark(words: &[String]) -> Option<Self> {
        match words.concat().as_str() {
            "mmss" | "mss" | "minsec" => Some(Self::MinutesAndSeconds),
            "hmm" | "hmmss" | "hm" | "hms" => None,
            _ => words.iter().find_map(|word| Self::named(word)),
        }
    }

    pub fn seconds(self) -> f64 {
        match self {
            Self::Milliseconds => 0.001,
            Self::Seconds => 1.0,
            Self::Minutes | Self::MinutesAndSeconds => 60.0,
            Self::Hours => HOUR,
            Self::Days => DAY,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Milliseconds => "milliseconds",
            Self::Seconds => "seconds",
            Self::Minutes => "minutes",
            Self::Hours => "hours",
            Self::Days => "days",
            Self::MinutesAndSeconds => "minutes and seconds",
        }
    }
}
