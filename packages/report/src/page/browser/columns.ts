/** The column of step numbers. */
export const GUTTER = 46;
/** For the captions of the last lane. It gives way, if that lets every lane be seen. */
const RIGHT_MARGIN = 190;
const NARROWEST_MARGIN = 8;
/** On a phone the lanes need all the room. */
const NARROW_ROOM = 440;
const NARROWEST_LANE = 76;
const WIDEST_LANE = 340;
/** A lane is wide enough for its name, up to this many characters; a longer one wraps. */
const LONGEST_NAME = 18;
const CHARACTER_WIDTH = 8.4;
const NAME_PADDING = 26;

function sum(numbers: readonly number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}

/** The narrowest lanes grow first, so that with room to spare all are alike. */
function widened(least: readonly number[], room: number): number[] {
  const atLeast = (width: number): number[] => least.map((own) => Math.max(own, width));
  let width = WIDEST_LANE;
  while (width > NARROWEST_LANE && sum(atLeast(width)) > room) width--;
  return atLeast(width);
}

/** Where the lanes are, across a diagram that should fit `room` pixels. */
export class Columns {
  readonly width: number;
  /** Where the first lane begins. */
  readonly left: number;
  readonly laneWidths: readonly number[];
  readonly centres: readonly number[];

  constructor(lanes: readonly string[], room: number) {
    const least = lanes.map(({ length }) =>
      Math.max(NARROWEST_LANE, Math.ceil(Math.min(LONGEST_NAME, length) * CHARACTER_WIDTH) + NAME_PADDING),
    );
    const spare = room - GUTTER - sum(least);
    const wanted = Math.max(NARROWEST_MARGIN, Math.min(RIGHT_MARGIN, (room - NARROW_ROOM) / 2));
    const margin = spare < NARROWEST_MARGIN ? RIGHT_MARGIN : Math.min(wanted, spare);
    this.laneWidths = widened(least, room - GUTTER - margin);
    const needed = GUTTER + sum(this.laneWidths) + margin;
    this.width = Math.max(room, needed);
    this.left = GUTTER + (this.width - needed) / 2;
    this.centres = this.laneWidths.map((width, index) => this.left + sum(this.laneWidths.slice(0, index)) + width / 2);
  }
}
