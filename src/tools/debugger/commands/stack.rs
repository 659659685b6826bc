//! The commands that show and select frames.

use crate::tools::debugger::command::Checked;
use crate::tools::debugger::debuggee::Debuggee;
use crate::tools::debugger::state::Debugger;

impl Debugger<'_> {
    /// Shows all frames, or the innermost `count`, or the outermost if that is negative.
    pub fn backtrace(&mut self, count: Option<isize>, debuggee: &Debuggee) -> Checked {
        let visible = debuggee.visible_frames()?;
        let len = count.map_or(usize::MAX, isize::unsigned_abs).min(visible.len());
        let first = if count.is_some_and(isize::is_negative) { visible.start } else { visible.end - len };
        for index in (first..first + len).rev() {
            self.console.say(self.numbered_frame(index, debuggee));
        }
        if first > visible.start {
            self.console.say("More stack frames follow ...");
        }
        Ok(())
    }

    /// `frame`
    pub fn select_numbered(&mut self, number: Option<usize>, debuggee: &mut Debuggee) -> Checked {
        let index = match number {
            Some(number) => debuggee.visible_frames()?.nth_back(number).ok_or("invalid frame number")?,
            None => debuggee.selected,
        };
        self.select_nearest(index, debuggee)
    }

    /// Selects and shows the visible frame that is nearest to an index.
    pub fn select_nearest(&mut self, index: usize, debuggee: &mut Debuggee) -> Checked {
        let visible = debuggee.visible_frames()?;
        debuggee.selected = index.clamp(visible.start, visible.end - 1);
        self.console.say(self.numbered_frame(debuggee.selected, debuggee));
        self.show_current_line(debuggee.selected_frame()?);
        Ok(())
    }
}
