/** What every handler gets. Events are plain data, read in the browser when the event fired. */
export interface PageEvent {
  type: string;
  /** The `name` of the control that the event happened on, or `""`. */
  name: string;
  /** The value of that control, or `""`. */
  value: string;
  checked: boolean;
  /** The chosen values of a `<select>`. */
  values: string[];
}

export interface Modifiers {
  altKey: boolean;
  ctrlKey: boolean;
  metaKey: boolean;
  shiftKey: boolean;
}

export interface MouseEvent extends PageEvent, Modifiers {
  button: number;
  buttons: number;
  clientX: number;
  clientY: number;
  pageX: number;
  pageY: number;
  offsetX: number;
  offsetY: number;
  /** The click count. */
  detail: number;
}

export interface PointerEvent extends MouseEvent {
  pointerId: number;
  pointerType: string;
  pressure: number;
}

export interface WheelEvent extends MouseEvent {
  deltaX: number;
  deltaY: number;
  deltaMode: number;
}

export interface DragEvent extends MouseEvent {
  /** The plain text being dropped. */
  text: string;
}

export interface KeyboardEvent extends PageEvent, Modifiers {
  key: string;
  code: string;
  repeat: boolean;
}

export interface InputEvent extends PageEvent {
  inputType: string;
  /** A number or date field shows text that the browser cannot read, and so has the value `""`. */
  badInput: boolean;
}

export interface FocusEvent extends PageEvent {}

export interface ScrollEvent extends PageEvent {
  scrollTop: number;
  scrollLeft: number;
  scrollHeight: number;
  scrollWidth: number;
  clientHeight: number;
  clientWidth: number;
}

export interface ClipboardEvent extends PageEvent {
  /** The plain text being pasted. */
  text: string;
}

export interface MediaEvent extends PageEvent {
  currentTime: number;
  /** 0 while unknown or endless. */
  duration: number;
  volume: number;
  playbackRate: number;
  paused: boolean;
  muted: boolean;
}

export interface ToggleEvent extends PageEvent {
  open: boolean;
  /** What a `<dialog>` was closed with. */
  returnValue: string;
}

export interface AnimationEvent extends PageEvent {
  animationName: string;
  propertyName: string;
}

export interface VisibilityEvent extends PageEvent {
  hidden: boolean;
}

export interface CustomEvent<Detail = unknown> extends PageEvent {
  detail: Detail;
}

/** An event heard on a `<form>`. */
export interface FormEvent extends PageEvent {
  /** What a native submit would send. */
  formData: FormData;
}

/** An event prop. It may be async; what it returns is ignored. */
export type EventHandler<Event = PageEvent> = (event: Event) => unknown;

type Each<Names extends string, Event> = Record<Names, Event>;

/** The event behind each `on…` prop. */
export interface Events
  extends Each<"Click" | "DblClick" | "DoubleClick" | "AuxClick" | "ContextMenu", MouseEvent>,
    Each<`Mouse${"Down" | "Up" | "Move" | "Over" | "Out" | "Enter" | "Leave"}`, MouseEvent>,
    Each<`Pointer${"Down" | "Up" | "Move" | "Over" | "Out" | "Enter" | "Leave" | "Cancel"}`, PointerEvent>,
    Each<`${"Got" | "Lost"}PointerCapture`, PointerEvent>,
    Each<`Touch${"Start" | "Move" | "End" | "Cancel"}`, PageEvent>,
    Each<"Wheel", WheelEvent>,
    Each<"Drop" | `Drag${"" | "Start" | "End" | "Enter" | "Leave" | "Over"}`, DragEvent>,
    Each<"KeyDown" | "KeyUp" | "KeyPress", KeyboardEvent>,
    Each<"Input" | "BeforeInput" | "Change", InputEvent>,
    Each<`Composition${"Start" | "Update" | "End"}`, PageEvent>,
    Each<"Focus" | "Blur" | "FocusIn" | "FocusOut", FocusEvent>,
    Each<"Scroll" | "ScrollEnd" | "Resize", ScrollEvent>,
    Each<"Copy" | "Cut" | "Paste", ClipboardEvent>,
    Each<"Play" | "Playing" | "Pause" | "Ended" | "Seeking" | "Seeked" | "Waiting" | "Stalled", MediaEvent>,
    Each<"TimeUpdate" | "DurationChange" | "VolumeChange" | "RateChange" | "Emptied" | "Suspend", MediaEvent>,
    Each<"LoadStart" | "LoadedData" | "LoadedMetadata" | "CanPlay" | "CanPlayThrough" | "Progress", MediaEvent>,
    Each<"Toggle" | "BeforeToggle" | "Close" | "Cancel", ToggleEvent>,
    Each<`Animation${"Start" | "Iteration" | "End" | "Cancel"}`, AnimationEvent>,
    Each<`Transition${"Run" | "Start" | "End" | "Cancel"}`, AnimationEvent>,
    Each<"Submit" | "Reset", FormEvent>,
    Each<"Invalid" | "Select" | "Load" | "Error" | "Abort" | "FullscreenChange", PageEvent> {}

interface WindowEvents extends Events, Each<"Online" | "Offline" | "HashChange", PageEvent> {}

interface DocumentEvents extends Events, Each<"SelectionChange", PageEvent> {
  VisibilityChange: VisibilityEvent;
}

type Handlers<Prefix extends string, Map, Extra, Suffix extends string = ""> = {
  [Name in keyof Map & string as `${Prefix}${Name}${Suffix}`]?:
    | EventHandler<Map[Name] & Extra>
    | false
    | null
    | undefined;
};

/** The event props of an element. `Extra` is what its events have besides: on a form, `formData`. */
export interface EventProps<Extra = unknown>
  extends Handlers<"on", Events, Extra>,
    Handlers<"on", Events, Extra, "Capture">,
    Handlers<"onWindow", WindowEvents, unknown>,
    Handlers<"onDocument", DocumentEvents, unknown> {
  /** A click anywhere but in this element. */
  onClickOutside?: EventHandler<MouseEvent> | false | null | undefined;
  /** This element was scrolled into view. */
  onVisible?: EventHandler | false | null | undefined;
  /** An event by its exact name: `on:item-picked`, `onWindow:item-picked` or `onDocument:item-picked`. */
  [custom: `on${"" | "Window" | "Document"}:${string}`]: CustomHandler | false | null | undefined;
}

// A method's parameter is checked both ways, which lets a handler name its own `detail` type.
type CustomHandler = { handle(event: CustomEvent): unknown }["handle"];
