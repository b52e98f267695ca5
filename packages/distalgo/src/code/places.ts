import { requirePlaceName, PlaceTable as SharedPlaceTable, type Spot } from "@allways/syntax";

/** The places that the search looks at. A place's index is its position in `Process.marks`. */
export class PlaceTable extends SharedPlaceTable {
  private readonly successors = new Map<string, string>();
  private lastLabel: string | undefined;

  constructor(mainFile: string = "") {
    super(mainFile);
  }

  override at(spot: Spot): ReturnType<SharedPlaceTable["at"]> {
    const { label = this.lastLabel } = spot;
    if (this.lastLabel !== undefined && label !== this.lastLabel) this.successors.set(this.lastLabel, label as string);
    this.lastLabel = label;
    return super.at(spot);
  }

  override inside(path: readonly string[], module?: string): number[] {
    this.lastLabel = undefined;
    return super.inside(path, module);
  }

  /** The next label in the same function, if `name` is a label. */
  labelAfter(name: string): string | undefined {
    return this.successors.get(name);
  }

  /** Refuses a label whose passing is to be an event, if the program does not have it. */
  checkVisible(label: string): void {
    requirePlaceName({ option: "--visible-label", text: label }, label, "label", this.labels);
  }
}
