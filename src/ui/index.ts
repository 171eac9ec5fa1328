export { Button } from "./button.tsx";
export { Code, Progress, Table } from "./content.tsx";
export { Checkbox, Input, Radio, Select, Textarea } from "./controls.tsx";
export { FileDrop } from "./file-drop.tsx";
export { Field, Form } from "./form.tsx";
export { Card, Container, Grid, Navbar, Stack } from "./layout.tsx";
export { Modal, Toast } from "./overlays.tsx";
export { Tabs } from "./tabs.tsx";
