import { withActionOf } from "../../runtime/elements/listener.ts";
import type { Child } from "../../runtime/elements/node.ts";
import { PendingValue } from "../../runtime/elements/pending-value.ts";
import { useId } from "../../runtime/hooks/use-memo.ts";
import { useAsset } from "./assets.ts";
import { type Extend, useStyled } from "./styled.ts";

interface TabsProps {
  /** Names the list of tabs for screen readers. */
  label: string;
  tabs: readonly { id: string; label: Child; content: Child; disabled?: boolean }[];
  /** The tab to start on, and to go to whenever this changes. Default: the first. */
  selected?: string;
  /** Tells the server of the user's choice. The tab has changed by then. */
  onSelect?(id: string): unknown;
  children?: undefined;
}

/**
 * Panels of which one shows. All are rendered, so a click or an arrow key changes tab with no round trip.
 *
 * @example
 * <Tabs label="Issue" tabs={[{ id: "talk", label: "Talk", content: <Talk /> }, { id: "log", label: "Log", content: <Log /> }]} />
 */
export function Tabs({ label, tabs, selected, onSelect, ...props }: Extend<"div", TabsProps>): Child {
  useAsset("tabs");
  const prefix = useId();
  const current =
    tabs.find(({ id }) => id === PendingValue.pick(selected)) ??
    tabs.find(({ disabled }) => !PendingValue.pick(disabled));
  const idOf = (part: string, id: string): string => `${prefix}-${part}-${encodeURIComponent(id)}`;
  return (
    <div {...useStyled("pw-tabs", props)}>
      <div role="tablist" aria-label={label} data-selected={selected}>
        {tabs.map((tab) => (
          <button
            key={tab.id}
            id={idOf("tab", tab.id)}
            type="button"
            role="tab"
            disabled={tab.disabled}
            tabindex={tab === current ? 0 : -1}
            aria-selected={tab === current}
            aria-controls={idOf("panel", tab.id)}
            data-tab={tab.id}
            onClick={onSelect && withActionOf(onSelect, () => onSelect(tab.id))}
          >
            {tab.label}
          </button>
        ))}
      </div>
      {tabs.map((tab) => (
        <div
          key={tab.id}
          id={idOf("panel", tab.id)}
          role="tabpanel"
          tabindex={0}
          hidden={tab !== current}
          aria-labelledby={idOf("tab", tab.id)}
        >
          {tab.content}
        </div>
      ))}
    </div>
  );
}
