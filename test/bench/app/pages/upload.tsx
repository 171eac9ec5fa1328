import { useUpload } from "pagewire";

export default function Upload() {
  const upload = useUpload({ maxSize: 2 ** 31 });
  return (
    <main>
      <input {...upload.input} />
      <input type="file" id="plain" />
      <output>{upload.files.map(({ status }) => status)}</output>
    </main>
  );
}
